// The recorded cases, through the service. `by: teiid` is Teiid 16's answer; `by: model` is model-labelled.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'lossless-json';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serve } from './support/service.js';
import { startStore } from './support/store.js';

const FOLDER = 'test/data/cases';

/** JSON in which a long integer keeps its digits. */
const exact = (text) => parse(text, null, (digits) => (/^-?\d{16,}$/.test(digits) ? BigInt(digits) : Number(digits)));

const cases = readdirSync(FOLDER).flatMap((file) =>
  readFileSync(join(FOLDER, file), 'utf8')
    .trim()
    .split('\n')
    .map((line) => ({ suite: file.replace('.jsonl', ''), ...exact(line) })),
);

/** A value in the form in which two right answers are equal. */
function normal(value, type, approximate) {
  if (Array.isArray(value)) return value.map((item) => normal(item, type.slice(0, -2), approximate));
  if (value === null) return null;
  if (type === 'float' || type === 'double' || (approximate && type === 'bigdecimal')) {
    return Number(Number(value).toPrecision(type === 'float' ? 6 : approximate ? 9 : 12)) + 0;
  }
  return typeof value === 'string' && (type === 'bigdecimal' || type === 'timestamp')
    ? value.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '')
    : value;
}

function check(wanted, { status, body }, approximate) {
  if (wanted.error) {
    expect([Math.floor(status / 100), typeof body.code]).toEqual([4, 'string']);
    for (const word of wanted.error) expect(JSON.stringify(body).toLowerCase()).toContain(word.toLowerCase());
    return;
  }
  expect(body.detail).toBeUndefined();
  if (wanted.sql) return expect(body.sql).toBe(wanted.sql);
  const types = body.columns.map(({ type }) => type);
  const rows = (all) => all.map((row) => row.map((value, index) => normal(value, types[index] ?? '', approximate)));
  expect(rows(body.rows)).toEqual(rows(wanted.rows));
  if (wanted.types) expect(types).toEqual(wanted.types);
  if (wanted.names)
    expect(body.columns.map(({ name }) => name.toLowerCase())).toEqual(wanted.names.map((name) => name.toLowerCase()));
  if (wanted.warns) expect(body.warnings).not.toEqual([]);
}

function checkEither({ expect: wanted, approx }, reply) {
  const failures = (wanted.either ?? [wanted]).map((outcome) => {
    try {
      return void check(outcome, reply, approx);
    } catch (error) {
      return error;
    }
  });
  if (failures.every(Boolean)) throw failures[0];
}

const services = new Map();
let store, folder;

beforeAll(async () => {
  store = await startStore();
  folder = mkdtempSync(join(tmpdir(), 's3rows-cases-'));
});

afterAll(async () => {
  await Promise.all([...services.values()].map((service) => service.close()));
  await store.close();
  rmSync(folder, { recursive: true });
});

async function serviceFor(ddl, cache) {
  const name = JSON.stringify([ddl, cache]);
  if (!services.has(name)) {
    const vdb = ddl && join(folder, `${services.size}.ddl`);
    if (vdb) writeFileSync(vdb, ddl);
    services.set(name, await serve({ ...store.options, vdb, cache, cacheDir: join(folder, 'cache') }));
  }
  return services.get(name);
}

describe.each([...new Set(cases.map(({ suite }) => suite))])('%s', (suite) => {
  test.each(cases.filter((each) => each.suite === suite).map((each) => [each.name, each]))('%s', async (_, each) => {
    const { ddl, objects = {}, before = [], sql, dialect } = each;
    for (const [key, body] of Object.entries(objects))
      await store.put(key, body.base64 === undefined ? body : Buffer.from(body.base64, 'base64'));
    // With no cache; then filling it; then from it.
    for (const cache of each.objects && before.length === 0 ? [false, true, true] : [Boolean(each.objects)]) {
      const service = await serviceFor(ddl, cache);
      for (const step of before) expect((await service.post('/v1/query', { sql: step })).status).toBe(200);
      const response = await service.post(dialect ? '/v1/translate' : '/v1/query', { sql, dialect });
      checkEither(each, { status: response.status, body: exact(await response.text()) });
    }
  });
});
