// What the tests of Parquet share.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { useConnector } from '../../support/connector.js';

const KEY = { encryption: 'AES256', encryptionkey: 'a key of exactly thirty-two byte' };
const KEY_OPTIONS = `encryption=>'${KEY.encryption}', encryptionkey=>'${KEY.encryptionkey}'`;

export const sample = (name) => readFileSync(new URL(`../../data/parquet/${name}.parquet`, import.meta.url));

/**
 * A connector with two more functions. `written(query, options)` is the file that DuckDB writes. `stored(...files)`
 * gives a function from further options to READ of those files; with `secret`, SSE-C makes our own decoder read them.
 */
export function useParquet() {
  const fixture = useConnector();
  let count = 0;
  let duckdb;
  async function written(query, options = '') {
    const path = join(fixture.folder, `${++count}.parquet`);
    duckdb ??= await (await DuckDBInstance.create()).connect();
    await duckdb.run(`COPY (${query}) TO '${path}' (FORMAT parquet${options && ', '}${options})`);
    return readFileSync(path);
  }
  async function stored(files, { secret = false } = {}) {
    const folder = `f${++count}`;
    for (const [index, file] of files.entries())
      await fixture.store.put(`${folder}/${index}.parquet`, file, secret ? KEY : {});
    const path = `'${folder}/${files.length > 1 ? '*' : 0}.parquet'`;
    return (...options) => `READ(${[path, ...options, ...(secret ? [KEY_OPTIONS] : [])].join(', ')})`;
  }
  return Object.assign(fixture, { written, stored });
}
