// The recorded cases on both engines. test/cases.test.js holds DuckDB's answers to the recorded ones.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { compare, onDuckDB, onSpark, put, tally } from './engines.js';
import { pinnedRefusals, subjectOf } from './refusals.js';

const FOLDER = 'test/data/cases';
const folder = mkdtempSync(join(tmpdir(), 's3rows-spark-cases-'));
const pairs = new Map();
const expectPinned = pinnedRefusals('cases');
const verdicts = tally('Recorded cases');

/** A connector to each engine, with these views. */
function pairFor(ddl) {
  if (pairs.has(ddl)) return pairs.get(ddl);
  const vdb = ddl && join(folder, `${pairs.size}-vdb.xml`);
  const source = '<model name="s3"><source name="s3" translator-name="amazon-s3"/></model>';
  const views = `<model name="views" type="VIRTUAL"><metadata type="DDL"><![CDATA[${ddl}]]></metadata></model>`;
  if (vdb) writeFileSync(vdb, `<vdb name="cases" version="1">${source}${views}</vdb>`);
  return pairs.set(ddl, [onDuckDB({ vdb }), onSpark({ vdb })]).get(ddl);
}

afterAll(async () => {
  await Promise.all([...pairs.values()].flat().map((connector) => connector.close()));
  rmSync(folder, { recursive: true });
});

// A translation runs on no engine.
describe.each(readdirSync(FOLDER).filter((file) => file !== 'translate.jsonl'))('%s', (file) => {
  const lines = readFileSync(join(FOLDER, file), 'utf8').trim().split('\n');
  test.each(lines.map((line) => JSON.parse(line)))('$name', async ({ name, objects = {}, before = [], ddl, sql }) => {
    const bodies = Object.entries(objects).map(([key, body]) => [
      key,
      body.base64 === undefined ? body : Buffer.from(body.base64, 'base64'),
    ]);
    await put(Object.fromEntries(bodies));
    const [duckdb, spark] = pairFor(ddl);
    for (const statement of before) await duckdb.query(statement);
    const outcome = await compare(duckdb, spark, sql);
    verdicts.add(file.replace('.jsonl', ''), outcome.verdict);
    expect(outcome.verdict === 'different' ? outcome : undefined).toBeUndefined();
    expectPinned(`${file}: ${name}`, outcome.verdict === 'refused' ? [subjectOf(outcome.spark)] : []);
  });
});
