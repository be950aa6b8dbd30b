import { DEFAULT_LIMITS } from '../../src/core/limits.js';
import { startEmbeddedStore } from '../../src/s3/embedded-store.js';
import { invoke } from '../../src/s3/invoke.js';
import { Source } from '../../src/s3/source.js';
import { PROCEDURES } from '../../procedures/index.js';

/**
 * The procedures over a source, without the connector. `call(name, args, overrides)` resolves to the rows, where
 * `overrides` replaces parts of the context, such as `signal`.
 */
export function openProcedures(options, limitOverrides = {}) {
  const limits = { ...DEFAULT_LIMITS, ...limitOverrides };
  const source = new Source(options, limits);
  const warnings = [];
  const changes = [];
  const context = {
    source,
    limits,
    allowsEndpoint: () => true,
    allowsBucket: () => true,
    readText: async (lob, signal) => Buffer.from(await lob.bytes(signal)).toString(),
    changed: async (object) => void changes.push(object),
    warn: (warning) => warnings.push(warning),
  };
  async function call(name, args, overrides) {
    const procedure = PROCEDURES.find((candidate) => candidate.name === name);
    const rows = [];
    for await (const row of invoke(procedure, args, { ...context, ...overrides })) rows.push(row);
    return rows;
  }
  const open = async (name, args) => (await call('getFile', { name, ...args }))[0].file;
  return {
    context,
    warnings,
    changes,
    call,
    open,
    put: async (name, contents, args) => (await call('saveFile', { name, contents, ...args }))[0],
    /** An object's bytes. */
    get: async (name, args) => (await open(name, args)).bytes(),
    text: async (name, args) => (await open(name, args)).text(),
    close: () => source.close(),
  };
}

/**
 * Starts the embedded S3. `options` configure a connector for it; `put(key, contents)`, `get(key)` and `text(key)`
 * reach its objects.
 */
export async function startStore({ bucket = 'test-bucket', folder } = {}) {
  const { endpoint, options, close } = await startEmbeddedStore({ bucket, folder });
  const procedures = openProcedures(options);
  return {
    ...procedures,
    endpoint,
    bucket,
    options,
    async close() {
      await procedures.close();
      await close();
    },
  };
}
