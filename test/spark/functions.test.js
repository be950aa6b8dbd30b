// Calls of every function, operator and cast on both engines. The arguments are columns, so that Spark's SQL computes each.
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { answerOf, onDuckDB, onSpark, tally, verdictOf } from './engines.js';

const CALLS_A_QUERY = 12;

const [duckdb, spark] = [onDuckDB(), onSpark()];
const verdicts = tally('Function calls');
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

function queryOf(questions) {
  const calls = questions.map(({ call }, at) => `${call.replace(/#(\d)/g, `a${at}_$1`)} AS v${at}`);
  const columns = questions.flatMap(({ args }, at) => args.map((arg, index) => `${arg} AS a${at}_${index}`));
  return `SELECT ${calls} FROM (SELECT ${[...columns, '1 AS one']}) t`;
}

/** Asks several at once, and halves them until each that is not equal stands alone. */
async function differences(questions) {
  const sql = queryOf(questions);
  const answers = [await answerOf(duckdb, sql), await answerOf(spark, sql)];
  const verdict = verdictOf(...answers);
  if (questions.length > 1 && (verdict !== 'equal' || answers[0].code)) {
    const half = questions.length >> 1;
    return [...(await differences(questions.slice(0, half))), ...(await differences(questions.slice(half)))];
  }
  questions.forEach(() => verdicts.add('all', verdict));
  return verdict === 'different'
    ? [JSON.stringify([sql, ...answers], (_, value) => (typeof value === 'bigint' ? `${value}` : value))]
    : [];
}

const lines = readFileSync('test/data/teiid-answers.jsonl', 'utf8').trim().split('\n');
const byName = new Map();
for (const question of lines.map((line) => JSON.parse(line))) {
  const name = question.call.split('(')[0];
  byName.set(name, [...(byName.get(name) ?? []), question]);
}

test.each([...byName.keys()])('%s', async (name) => {
  const wrong = [];
  const sound = [];
  for (const question of byName.get(name)) {
    const sql = queryOf([question]);
    const fails = (await answerOf(duckdb, sql)).code ?? (await answerOf(spark, `EXPLAIN ${sql}`)).code;
    if (fails) wrong.push(...(await differences([question])));
    else sound.push(question);
  }
  while (sound.length > 0) wrong.push(...(await differences(sound.splice(0, CALLS_A_QUERY))));
  expect(wrong).toEqual([]);
});
