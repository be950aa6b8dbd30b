import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnector } from '../../dist/src/index.js';
import { startLocalStack } from '../../localstack/localstack.mjs';
import { environmentOf, start } from '../../test/support/command.js';
import { fileNamed } from '../files.mjs';

/** Starts LocalStack. `upload` gives it a file of files.mjs, and `serve` starts a service on it and gives its URL. */
export async function startDeclaredStore() {
  const localstack = await startLocalStack({ bucket: 'bench' });
  const { options } = localstack;
  const s3 = createConnector({ ...options, cache: false });
  const cacheDir = mkdtempSync(join(tmpdir(), 's3rows-bench-'));
  const services = [];
  const uploaded = new Set((await s3.query('SELECT Key FROM Bucket')).rows.flat());

  return {
    options,
    async upload(key, file = key) {
      if (!uploaded.has(key)) await s3.saveFile({ name: key, contents: createReadStream(await fileNamed(file)) });
      uploaded.add(key);
    },
    serve(...flags) {
      const env = { ...environmentOf(options), S3ROWS_CACHE_DIR: cacheDir };
      const service = start(['serve', '--port', '0', ...flags], { env });
      services.push(service);
      return service.listening();
    },
    async close() {
      await Promise.all([s3.close(), ...services.map((service) => service.stop())]);
      await localstack.close();
      rmSync(cacheDir, { recursive: true });
    },
  };
}
