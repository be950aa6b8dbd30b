// What the fuzzer starts from: the recorded cases, by the parser that each of them is a good input for.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../data/cases/', import.meta.url);

/** No mutation may send a request anywhere but to the fuzzer's own bucket. */
const NAMES_ANOTHER_STORE = /s3a?:\/\/|\b(?:endpoint|bucket|region|accesskey)\s*=>/i;

const bytesOf = (body) => (body.base64 === undefined ? Buffer.from(body) : Buffer.from(body.base64, 'base64'));

const RECORDED = readdirSync(FOLDER)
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

const LOGS = [
  '10.0.0.1 - ann [10/Oct/2024:13:55:36 -0700] "GET /a?b=1 HTTP/1.1" 200 2326 "-" "curl/8.0"\n',
  '#Version: 1.0\n#Fields: date time c-ip sc-status\n2024-10-10\t13:55:36\t10.0.0.1\t200\n',
  'time=2024-10-10T13:55:36Z level=info msg="a b" n=1\n',
  'ID  NAME    DUE\n--- ------- ----------\n1   Ash     2024-01-05\n22  Elm Oak 2024-02-29\n',
];

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    /\.(?:parquet|xls[xmb]?|ods|zst|bz2|zip)$/.test(name),
  );
  return names.sort().map((name) => [name, readFileSync(new URL(name, folder))]);
}

/** The other tests' files, and kinds of text that no recorded case has. */
const FILES = [
  ...filesIn(new URL('..', FOLDER)),
  ...LOGS.map((lines, at) => [`${at}.log`, Buffer.from(lines.repeat(3))]),
]
  .filter(([, bytes]) => bytes.length < 100_000)
  .map(([key, bytes]) => ({ sql: `SELECT * FROM '${key}'`, objects: [[key, bytes]] }));

const withKey = (pattern) =>
  [...RECORDED, ...FILES].filter(({ objects }) => objects.some(([key]) => pattern.test(key)));

export const CORPUS = {
  sql: RECORDED,
  text: withKey(/\.(?:csv|tsv|txt|log|dat)\b/i),
  xml: withKey(/\.xml\b/i),
  json: withKey(/\.(?:json|jsonl|ndjson)\b/i),
  workbook: withKey(/\.(?:xls[xmb]?|ods)\b/i),
  log: withKey(/\.log\b/i),
  packing: withKey(/\.(?:gz|zst|bz2|zip)$/i),
  parquet: withKey(/\.parquet\b/i),
};
