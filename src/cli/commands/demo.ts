import { mkdtemp, rm } from 'node:fs/promises';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { messageOf } from '../../core/errors.js';
import { packageFile } from '../../core/package-files.js';
import { startEmbeddedStore } from '../../s3/embedded-store.js';
import type { Executor } from '../../server/executor.js';
import type { Service } from '../../server/service.js';
import type { Flags } from '../flags.js';
import { interruptibly } from '../session.js';
import { settingsOf } from '../settings.js';
import { reportWarnings, styled } from '../terminal.js';
import { serveUntil } from './serve.js';

const FIRST_QUERY = `SELECT SP.e1, SP.e2, SP.e3
FROM (EXEC getTextFile(name=>'g2.txt')) AS f,
     TEXTTABLE(f.file COLUMNS e1 integer, e2 string, e3 double HEADER) AS SP`;

const HOST_STORE_SETTING =
  /^(?:AWS_(?!SDK_JS_)|S3ROWS_(?:BUCKET|REGION|ENDPOINT|ENCRYPTION|ACCESSKEY|SECRETKEY|SESSIONTOKEN|ANONYMOUS))/;

/** Whatever this machine has set up for a real store, the demo neither uses it nor trips over it. */
function forgetHostStore(): void {
  for (const name of Object.keys(process.env)) if (HOST_STORE_SETTING.test(name)) delete process.env[name];
  process.env.AWS_CONFIG_FILE = process.env.AWS_SHARED_CREDENTIALS_FILE = devNull;
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
}

async function firstRows(executor: Executor): Promise<string> {
  const output = await executor.run('query', { sql: FIRST_QUERY, params: [], format: 'table' }, {});
  return text(output.chunks).finally(() => output.close());
}

async function greeting(executor: Executor, service: Service, store: string): Promise<string> {
  const { url, postgresUrl, needsToken } = service;
  const heading = (line: string): string => styled('bold', line, process.stdout);
  const body = JSON.stringify({ sql: "SELECT * FROM 'g2.txt'" }).replaceAll('"', '\\"');
  const authorization = needsToken ? ' -H "authorization: Bearer $S3ROWS_TOKEN"' : '';
  const psql = postgresUrl ? `${heading('SQL:')}     psql ${postgresUrl}\n` : '';
  // The user's own VDB file or limits can rule the query out, and the service is still theirs to use.
  const rows = await firstRows(executor).catch(messageOf);
  return `
${heading('A query over a CSV object:')}

${FIRST_QUERY}

${rows.trimEnd()}

${heading('Try it over REST:')}

curl ${url}/v1/query${authorization} -H "content-type: application/json" -d "${body}"

${heading('Console:')} ${url}/
${heading('API:')}     ${url}/docs
${psql}${heading('Store:')}   ${store}, in memory

Ctrl-C stops the demo.
`;
}

export async function demo(flags: Flags): Promise<void> {
  const { connector, service } = await settingsOf(flags);
  if (connector.endpoint !== undefined) {
    reportWarnings([{ code: 'endpoint_ignored', detail: 'The demo has its own store. For yours, use s3rows serve.' }]);
  }
  forgetHostStore();
  await interruptibly(async (signal) => {
    const bucket = connector.bucket ?? 'demo';
    const store = await startEmbeddedStore({ bucket, folder: packageFile('examples/data') });
    // The store's address is new each time, so tables cached from it are of no use after the run.
    const scratch = await mkdtemp(join(tmpdir(), 's3rows-demo-'));
    const cacheDir = connector.cacheDir ?? (process.env.S3ROWS_CACHE_DIR || scratch);
    try {
      const settings = { connector: { ...connector, sessiontoken: undefined, ...store.options, cacheDir }, service };
      await serveUntil(signal, settings, async (executor, started) => {
        process.stdout.write(await greeting(executor, started, `bucket ${bucket} at ${store.endpoint}`));
      });
    } finally {
      await store.close();
      await rm(scratch, { recursive: true, force: true });
    }
  });
}
