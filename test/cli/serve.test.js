import { execSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { environmentOf, run, start } from '../support/command.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { clientOf } from '../support/service.js';
import { startStore } from '../support/store.js';

async function startedStore() {
  const store = await startStore();
  onTestFinished(store.close);
  return store;
}

function started(args, env) {
  const command = start([...args, '--port', '0'], { env });
  onTestFinished(() => command.stop('SIGKILL'));
  return command;
}

test("the demo prints real rows and a curl line that works, whatever the host's own settings", async () => {
  const host = await startFaultProxy((await startedStore()).endpoint);
  onTestFinished(host.close);
  const demo = started(['demo'], {
    ...{ AWS_PROFILE: 'absent', AWS_ENDPOINT_URL_S3: host.endpoint, AWS_USE_FIPS_ENDPOINT: 'true' },
    ...{ S3ROWS_ENDPOINT: host.endpoint, S3ROWS_BUCKET: 'real', S3ROWS_ENCRYPTIONKEY: 'k'.repeat(32) },
  });
  const [greeting] = await demo.printed('stdout', /[^]*Ctrl-C/);
  expect(greeting).toMatch(/TEXTTABLE[^]*5.*'five'[^]*7.*'seven'/);
  const curl = /^curl .*/m.exec(greeting)[0];
  const body = execSync(`printf %s ${curl.split(' -d ')[1]}`).toString();
  const response = await clientOf(/http\S+/.exec(curl)[0]).post('', body);
  expect((await response.json()).rows).toHaveLength(3);
  expect([(await demo.stop('SIGINT')).code, host.counts.requests]).toEqual([0, 0]);
});

test('serve logs each request as JSON with no secret in it, and exits with 0 on SIGTERM', async () => {
  const { options } = await startedStore();
  const service = started(['serve', '--no-cache'], { ...environmentOf(options), S3ROWS_TOKEN: 's3cret-token' });
  const client = clientOf(await service.listening());
  const headers = { authorization: 'Bearer s3cret-token', 'x-request-id': 'r1' };
  await client.post('/v1/query', { sql: "SELECT CAST('s3cret' AS integer) FROM" }, { headers });
  await client.send('/v1/objects/s3cret?token=s3cret', { headers: { authorization: 'Bearer s3cret-guess' } });
  const { code, stdout, stderr } = await service.stop();
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).not.toContain('s3cret');
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { msg: 'listening' },
    { requestId: 'r1', route: '/v1/query', status: 400, code: 'syntax_error', caller: 'owner' },
    { route: '/v1/objects/{key}', status: 401 },
    { msg: 'draining' },
    { msg: 'stopped' },
  ]);
});

test('serve fails at once on a port that is taken', async () => {
  const { options, endpoint } = await startedStore();
  const result = await run(['serve', '--no-cache', '--port', new URL(endpoint).port], { env: environmentOf(options) });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('--port') });
});
