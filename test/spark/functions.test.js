// Calls of every function, operator and cast on both engines. The arguments are columns, so that Spark's SQL computes each.
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { FUNCTIONS } from '../../src/functions/catalog.js';
import { answerOf, onDuckDB, onSpark, tally, verdictOf } from './engines.js';
import { pinnedRefusals } from './refusals.js';

const CALLS_A_QUERY = 12;

const [duckdb, spark] = [onDuckDB(), onSpark()];
const expectPinned = pinnedRefusals('functions');
const verdicts = tally('Function calls');
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

function queryOf(questions) {
  const calls = questions.map(({ call }, at) => `${call.replace(/#(\d)/g, `a${at}_$1`)} AS v${at}`);
  const columns = questions.flatMap(({ args }, at) => args.map((arg, index) => `${arg} AS a${at}_${index}`));
  return `SELECT ${calls} FROM (SELECT ${[...columns, '1 AS one']}) t`;
}

const written = ({ call, args }) => call.replace(/#(\d)/g, (_, index) => args[index]);

/** Asks several at once, and halves them until each that is not equal stands alone. Gives those. */
async function unequal(questions) {
  const sql = queryOf(questions);
  const answers = [await answerOf(duckdb, sql), await answerOf(spark, sql)];
  const verdict = verdictOf(...answers);
  if (questions.length > 1 && (verdict !== 'equal' || answers[0].code)) {
    const half = questions.length >> 1;
    return [...(await unequal(questions.slice(0, half))), ...(await unequal(questions.slice(half)))];
  }
  questions.forEach(() => verdicts.add('all', verdict));
  return verdict === 'equal' ? [] : [{ call: written(questions[0]), verdict, answers }];
}

async function expectEqualOrPinned(name, questions) {
  const found = [];
  const sound = [];
  for (const question of questions) {
    const sql = queryOf([question]);
    const fails = (await answerOf(duckdb, sql)).code ?? (await answerOf(spark, `EXPLAIN ${sql}`)).code;
    if (fails) found.push(...(await unequal([question])));
    else sound.push(question);
  }
  while (sound.length > 0) found.push(...(await unequal(sound.splice(0, CALLS_A_QUERY))));
  const refused = found.filter(({ verdict }) => verdict === 'refused').map(({ call }) => call);
  expectPinned(name, refused.sort());
  expect(found.filter(({ verdict }) => verdict === 'different')).toEqual([]);
}

const lines = readFileSync('test/data/teiid-answers.jsonl', 'utf8').trim().split('\n');
const byName = new Map();
for (const question of lines.map((line) => JSON.parse(line))) {
  const name = question.call.split('(')[0];
  byName.set(name, [...(byName.get(name) ?? []), question]);
}

test.each([...byName.keys()])('%s', (name) => expectEqualOrPinned(name, byName.get(name)));

/** A literal that stands by itself as an argument. */
const LITERAL = /(?<=[(,] ?)(?:\{\w+ '[^']*'\}|'(?:[^']|'')*'|-?\d+(?:\.\d+)?)(?=[,)])/;

/** An example with its first literal as a column, where the grammar allows one. */
async function questionOf({ sql }) {
  const [literal] = LITERAL.exec(sql) ?? [];
  const question = { call: sql.replace(LITERAL, '#0'), args: [literal] };
  return literal && !(await answerOf(duckdb, queryOf([question]))).code ? question : { call: sql, args: [] };
}

const unrecorded = FUNCTIONS.filter(({ name, example, varies, translatedOnly }) => {
  return (
    !byName.has(name) && !varies && !translatedOnly && !example.ddl && !/\bFROM\b.*\bVALUES\b|SELECT/.test(example.sql)
  );
});

test.each([...new Set(unrecorded.map(({ group }) => group))])('the examples of %s', async (group) => {
  const questions = [];
  for (const { example } of unrecorded.filter((each) => each.group === group))
    questions.push(await questionOf(example));
  await expectEqualOrPinned(`examples of ${group}`, questions);
});
