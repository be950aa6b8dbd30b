// Puts seeded random calls to Teiid and to the built s3rows, and prints each difference that is not kept on purpose.
//   node scripts/compare-with-teiid.mjs ASK [--seed 1] [--count 8] [--only REGEX] [--record]
// ASK is a command that reads {"sql"} lines and answers each with a line of {"columns", "rows"} or {"error"}.
// --record saves the answers as test data.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parse } from 'lossless-json';
import { FUNCTIONS } from '../dist/src/functions/catalog.js';
import { createConnector } from '../dist/src/index.js';
import { agree, answerOf, ourAnswer, queriesOf, withLiterals } from '../test/functions/teiid/answers.js';
import { DIFFERENCES, dependsOnLiterals } from '../test/functions/teiid/differences.js';
import { questionsFor } from '../test/functions/teiid/questions.js';

const text = (initial) => ({ type: 'string', default: initial });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: text('1'), count: text('8'), only: text(''), record: { type: 'boolean' } },
});
if (positionals.length !== 1) throw new Error('Give the path of the command that asks Teiid.');

function askTeiid(questions) {
  const input = questions.map((question) => `${JSON.stringify({ sql: queriesOf(question)[0] })}\n`).join('');
  const lines = execFileSync(positionals[0], { input, encoding: 'utf8', maxBuffer: 2 ** 30 })
    .trimEnd()
    .split('\n');
  return lines.map((line) => {
    const { error, columns, rows } = parse(line, null, String);
    return error === undefined ? answerOf(columns[0].type, rows[0][0]) : { error };
  });
}

/** Teiid has no such function, or not for these types. */
const isAddition = ({ error = '' }) => /unknown form|do not match a known type signature|Parsing error/.test(error);
const brief = (answer) => JSON.stringify(answer).slice(0, 200);
const recorded = (answer) => (answer.error ? { error: true } : answer);

const questions = questionsFor(FUNCTIONS, Number(options.seed), Number(options.count)).filter(({ call }) =>
  call.match(options.only),
);
const connector = createConnector({ cache: false });
const records = [];
const counts = { same: 0, 'not in Teiid': 0, unexplained: 0 };
for (const [index, teiid] of askTeiid(questions).entries()) {
  const question = questions[index];
  const sql = withLiterals(question);
  const [ours, overColumns] = await Promise.all(queriesOf(question).map((query) => ourAnswer(connector, query)));
  let verdict = Object.keys(DIFFERENCES).find((name) => DIFFERENCES[name]({ sql, ours, teiid })) ?? 'unexplained';
  if (isAddition(teiid)) verdict = 'not in Teiid';
  if (agree(ours, teiid)) verdict = 'same';
  if (ours.crash || !agree(overColumns, ours)) verdict = 'unexplained';
  if (verdict === 'unexplained' && !ours.crash && dependsOnLiterals(question)) verdict = 'typed by its literal';
  counts[verdict] = (counts[verdict] ?? 0) + 1;
  if (verdict === 'same') records.push({ ...question, teiid: recorded(teiid) });
  if (verdict in DIFFERENCES) records.push({ ...question, teiid: recorded(teiid), why: verdict, ours: recorded(ours) });
  if (verdict !== 'unexplained') continue;
  console.log(`${sql}\n  Teiid ${brief(teiid)}\n  ours  ${brief(ours)}`);
  if (!agree(overColumns, ours)) console.log(`  over columns ${brief(overColumns)}`);
}
await connector.close();
console.table(counts);
if (options.record) {
  const file = new URL('../test/data/teiid-answers.jsonl', import.meta.url);
  writeFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
}
process.exitCode = counts.unexplained > 0 ? 1 : 0;
