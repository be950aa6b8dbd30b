import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installLocalStack } from './install.mjs';
import { optionsFor, seed } from './seed.mjs';

const START_SECONDS = 180;

/** The port, if it is free; for 0, any free one. */
export async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function launch(python, address, folder) {
  const env = {
    ...process.env,
    SERVICES: 's3',
    GATEWAY_LISTEN: address,
    LOCALSTACK_HOST: address,
    // The default server would listen on every address.
    GATEWAY_SERVER: 'hypercorn',
    FILESYSTEM_ROOT: folder,
    TMPDIR: folder,
    // No name server, and no call to the outside.
    DNS_ADDRESS: '0',
    DISABLE_EVENTS: '1',
    SKIP_SSL_CERT_DOWNLOAD: '1',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return spawn(python, ['-m', 'localstack.runtime.main'], { env, stdio: ['ignore', 'pipe', 'pipe'] });
}

async function waitUntilReady(endpoint, child) {
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log = (log + text).slice(-4000)));
  const deadline = Date.now() + START_SECONDS * 1000;
  while (Date.now() < deadline && child.exitCode === null && child.signalCode === null) {
    const reply = await fetch(`${endpoint}/_localstack/health`, { signal: AbortSignal.timeout(5000) }).catch(() => {});
    if (reply?.ok) return;
    await sleep(200);
  }
  throw new Error(`LocalStack did not start at ${endpoint}. Its log ends:\n${log}`);
}

async function run(port) {
  const python = installLocalStack();
  const address = `127.0.0.1:${await freePort(port)}`;
  const folder = mkdtempSync(join(tmpdir(), 's3rows-localstack-'));
  const child = launch(python, address, folder);
  const exited = once(child, 'exit');
  // Its data is thrown away, so there is nothing for it to finish.
  const kill = () => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.on('exit', kill);
  async function close() {
    process.off('exit', kill);
    kill();
    await exited;
  }
  return { endpoint: `http://${address}`, child, close };
}

/**
 * Runs LocalStack's S3 on 127.0.0.1 without Docker, with examples/data in the bucket `demo`. Resolves to
 * `{endpoint, options, close}`, where `options` configure a connector. If S3ROWS_TEST_ENDPOINT names a LocalStack that
 * is running, and no port is asked for, that one is seeded and used.
 */
export async function startLocalStack({ port, bucket } = {}) {
  const running = port === undefined && process.env.S3ROWS_TEST_ENDPOINT;
  const { endpoint, child, close } = running ? { endpoint: running, close: async () => {} } : await run(port ?? 0);
  const options = optionsFor(endpoint, bucket);
  try {
    if (child) await waitUntilReady(endpoint, child);
    await seed(options);
  } catch (error) {
    await close();
    throw error;
  }
  return { endpoint, options, close };
}

/** Makes a signal end the process by `exit`, which stops the LocalStack that it started. */
export function exitOnSignals() {
  for (const [signal, code] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
    process.on(signal, () => process.exit(code));
  }
}
