// Sends a real service changed statements and files. Each must get rows or a coded error.
import { createConnector } from '../../dist/src/index.js';
import { startEmbeddedStore } from '../../dist/src/s3/embedded-store.js';
import { environmentOf, start } from '../support/command.js';
import { CORPUS } from './corpus.js';
import { mutateFile } from './mutate-file.js';
import { mutateSql } from './mutate-sql.js';
import { randomOf } from './random.js';

export const PARSERS = Object.keys(CORPUS);

/** No input is over a few megabytes, so a statement that takes this long hangs. */
const HANG_SECONDS = 20;
const FAULTS = ['internal', 'engine_failed', 'query_timeout', 'broken_reply'];

/** Ways to read an object with no declared column. */
const READINGS = [
  (path) => `SELECT * FROM ${path}`,
  (path) => `SELECT COUNT(*) FROM ${path}`,
  (path) => `SELECT * FROM READ(${path}, errors=>'problem')`,
  (path) => `SELECT * FROM READ(${path}, sample=>2) LIMIT 3`,
  (path) => `SUMMARIZE ${path}`,
];

function inputOf(parser, seed) {
  const random = randomOf(seed);
  const { sql, dialect, objects } = random.pick(CORPUS[parser]);
  if (parser === 'sql') return { sql: mutateSql(sql, random), dialect, objects };
  const at = random.below(objects.length);
  const [key, bytes] = objects[at];
  return {
    sql: random.oneIn(2) ? random.pick(READINGS)(`'${key.replaceAll("'", "''")}'`) : sql,
    objects: objects.with(at, [key, mutateFile(bytes, random)]),
  };
}

async function replyTo(url, { sql, dialect }) {
  try {
    const response = await fetch(`${url}/v1/${dialect ? 'translate' : 'query'}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ sql, dialect }),
      signal: AbortSignal.timeout(2 * HANG_SECONDS * 1000),
    });
    return await response.json();
  } catch (error) {
    return { code: 'broken_reply', detail: error.message };
  }
}

/** A finding has the form of a recorded case, so that it can become one. */
function findingOf(name, { sql, dialect, objects }, { code, detail }) {
  const stored = objects.map(([key, bytes]) => [key, { base64: Buffer.from(bytes).toString('base64') }]);
  return { name, code, detail, sql, dialect, objects: Object.fromEntries(stored) };
}

export async function startFuzzer() {
  const store = await startEmbeddedStore({ bucket: 'fuzz' });
  const s3 = createConnector({ ...store.options, cache: false });
  const flags = ['--port', '0', '--no-cache', '--read-only', '--limit', `querySeconds=${HANG_SECONDS}`];
  const service = start(['serve', ...flags], { env: environmentOf(store.options) });
  const url = await service.listening();
  return {
    /** Tries the one input that a parser's name and a seed fix. `outcome` is `rows`, or the error's code. */
    async attempt(parser, seed) {
      const input = inputOf(parser, seed);
      for (const [name, contents] of input.objects) await s3.saveFile({ name, contents });
      const reply = await replyTo(url, input);
      for (const [name] of input.objects) await s3.deleteFile({ name });
      const finding = FAULTS.includes(reply.code) ? findingOf(`${parser} ${seed}`, input, reply) : undefined;
      return { outcome: reply.code ?? 'rows', finding };
    },
    async close() {
      await service.stop();
      await s3.close();
      await store.close();
    },
  };
}
