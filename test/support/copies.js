// Each kind of COPY over old rows, for the tests that stop one midway.
import { randomUUID } from 'node:crypto';
import { listedKeys } from './store-behaviour.js';

export const OLD_ROWS = ['100', '101'];
export const NEW_ROWS = ['1', '2', '3'];

export const isWrite = ({ method }) => method !== 'GET' && method !== 'HEAD';

/** The text of row 3 has `bytes`, which makes its file an upload in parts. The other files take one request each. */
export const KINDS = [
  { name: 'a small key', key: 'old-0.csv', old: ['old-0.csv'], bytes: 1 },
  { name: 'a large key', key: 'old-0.csv', old: ['old-0.csv'], bytes: 8_500_000 },
  { name: 'a new folder', options: 'PARTITION_BY (part)', old: [] },
  {
    name: 'APPEND',
    options: 'PARTITION_BY (part), APPEND',
    old: ['part=1/old-0.csv', 'part=9/old-1.csv'],
    keeps: true,
  },
  { name: 'OVERWRITE', options: 'PARTITION_BY (part), OVERWRITE', old: ['part=1/old-0.csv', 'part=9/old-1.csv'] },
];

/** Stores the old rows in a new folder. `rows()` gives the ids that are there, `before` and `after` the right ones. */
export async function prepareCopy(store, { key = '', options, old, bytes = 1_100_000, keeps }) {
  const folder = `${randomUUID()}/`;
  const before = OLD_ROWS.slice(0, old.length);
  for (const [index, name] of old.entries()) await store.put(folder + name, `id,text\n${before[index]},old\n`);
  const query = `SELECT id, id AS part, REPEAT('x', CASE WHEN id = 3 THEN ${bytes} ELSE 1 END) AS text
    FROM (VALUES (1), (2), (3)) AS v (id)`;
  const keys = () => store.keys?.(folder) ?? listedKeys(store.context, folder);
  return {
    folder,
    sql: `COPY (${query}) TO '${folder}${key}' (FORMAT csv${options ? `, ${options}` : ''})`,
    before,
    after: [...NEW_ROWS, ...(keeps ? before : [])].sort(),
    keys,
    async rows() {
      const texts = await Promise.all((await keys()).map((name) => store.text(name)));
      return texts.flatMap((text) => text.match(/^\d+/gm)).sort();
    },
  };
}
