// Puts seeded random whole queries to Teiid and to the built s3rows, and prints each difference.
//   node scripts/compare-queries-with-teiid.mjs ASK [--seed 1] [--count 500] [--record]
// ASK is a command that reads {"sql", "ddl"} lines and answers each with a line of {"columns", "rows"} or {"error"}.
// --record saves the answers that agree and have rows as test data.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { createConnector } from '../dist/src/index.js';
import { answerOf, ourAnswer } from '../test/sql/teiid/answers.js';
import { queryOf } from '../test/sql/teiid/queries.js';
import { DDL } from '../test/sql/teiid/tables.js';

/** A difference in a longer query is too hard to follow. */
const LONGEST_QUERY = 1200;

const text = (initial) => ({ type: 'string', default: initial });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: text('1'), count: text('500'), record: { type: 'boolean' } },
});
if (positionals.length !== 1) throw new Error('Give the path of the command that asks Teiid.');

const questions = [];
for (let seed = Number(options.seed); questions.length < Number(options.count); seed++) {
  const sql = queryOf(seed);
  if (sql.length <= LONGEST_QUERY) questions.push({ seed, sql });
}
const input = questions.map(({ sql }) => `${JSON.stringify({ sql, ddl: DDL })}\n`).join('');
const replies = execFileSync(positionals[0], { input, encoding: 'utf8', maxBuffer: 2 ** 30 }).split('\n');

const folder = mkdtempSync(join(tmpdir(), 's3rows-teiid-'));
writeFileSync(join(folder, 'tables.ddl'), DDL);
const connector = createConnector({ cache: false, vdb: join(folder, 'tables.ddl') });
const records = [];
const counts = { same: 0, 'Teiid fails': 0, different: 0 };
for (const [index, { seed, sql }] of questions.entries()) {
  const reply = JSON.parse(replies[index]);
  const teiid = reply.error === undefined ? answerOf(sql, reply) : reply;
  const ours = await ourAnswer(connector, sql);
  let verdict = isDeepStrictEqual(ours, teiid) ? 'same' : 'different';
  if (teiid.error && !ours.error) verdict = 'Teiid fails';
  counts[verdict]++;
  if (verdict === 'same' && teiid.rows.length > 0) records.push({ seed, sql, teiid });
  if (verdict === 'different')
    console.log(`${seed}: ${sql}\n  Teiid ${JSON.stringify(teiid)}\n  ours  ${JSON.stringify(ours)}`);
}
await connector.close();
rmSync(folder, { recursive: true });
console.table(counts);
if (options.record) {
  const file = new URL('../test/data/teiid-queries.jsonl', import.meta.url);
  writeFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
}
process.exitCode = counts.different > 0 ? 1 : 0;
