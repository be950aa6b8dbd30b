// What the fuzzer starts from: the recorded cases, by the parser that each of them is a good input for.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../data/cases/', import.meta.url);

/** No mutation may send a request anywhere but to the fuzzer's own bucket. */
const NAMES_ANOTHER_STORE = /s3a?:\/\/|\b(?:endpoint|bucket|region|accesskey)\s*=>/i;

const bytesOf = (body) => (body.base64 === undefined ? Buffer.from(body) : Buffer.from(body.base64, 'base64'));

const CASES = readdirSync(FOLDER)
  .sort()
  .flatMap((file) => readFileSync(new URL(file, FOLDER), 'utf8').trim().split('\n'))
  .map((line) => JSON.parse(line))
  .filter(({ sql, ddl, before }) => !ddl && !before && !NAMES_ANOTHER_STORE.test(sql))
  .map(({ sql, dialect, objects = {} }) => ({
    sql,
    dialect,
    objects: Object.entries(objects).map(([key, body]) => [key, bytesOf(body)]),
  }))
  .filter(({ objects }) => objects.every(([, bytes]) => bytes.length < 100_000));

const withKey = (pattern) => CASES.filter(({ objects }) => objects.some(([key]) => pattern.test(key)));

export const CORPUS = {
  sql: CASES,
  text: withKey(/\.(?:csv|tsv|txt|log|dat)\b/i),
  xml: withKey(/\.xml\b/i),
  json: withKey(/\.(?:json|jsonl|ndjson)\b/i),
  workbook: withKey(/\.(?:xls[xmb]?|ods)\b/i),
  parquet: withKey(/\.parquet\b/i),
};
