import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { read } from 'xlsx';
import { environmentOf, run, start } from '../support/command.js';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { startStore } from '../support/store.js';

const SQL = "SELECT * FROM 'a.csv'";
let store, cwd, env;

const s3rows = (args, options) => run(args, { cwd, env, ...options });
const lines = ({ stdout }) => stdout.trimEnd().split(/\r?\n/);

beforeAll(async () => {
  store = await startStore();
  cwd = await mkdtemp(join(tmpdir(), 's3rows-command-'));
  env = { ...environmentOf(store.options), S3ROWS_CACHE_DIR: join(cwd, 'cache') };
  await store.put('a.csv', 'n,s\n1,one\n2,two\n');
  await store.put('big.csv', `n\n${'1234567\n'.repeat(300_000)}`);
});
afterAll(async () => {
  await store.close();
  await rm(cwd, { recursive: true });
});

describe.concurrent('use', () => {
  test('--help has examples, and loads no engine', async () => {
    const { code, stdout, stderr } = await s3rows(['query', '--help'], { env: { NODE_DEBUG: 'esm' } });
    expect([code, stdout]).toEqual([0, expect.stringContaining('Examples:')]);
    expect(new Set(stderr.match(/(?<=node_modules\/)[@\w-]+(?=\/)/g))).toEqual(new Set(['commander']));
  });

  test.each([
    [[], 'Usage'],
    [['qeury'], 'Did you mean query?'],
    [['query', SQL, '--format', 'pdf'], 'parquet'],
    [['query', SQL, '--file', 'a.sql'], 'not both'],
    [['query'], 'There is no SQL'],
    [['ls', '--limit', 'querySecond=1'], 'Did you mean querySeconds?'],
    [['serve', '--port', 'http'], 'whole number'],
    [['translate', 'SELECT 1'], '--dialect'],
  ])('%j exits with 2', async (args, words) => {
    expect(await s3rows(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(words) });
  });

  test('a failed run exits with 1, and says only why', async () => {
    const stderr = expect.stringMatching(/^error \(object_not_found\): .*gone\.csv.*\n$/);
    expect(await s3rows(['query', "SELECT * FROM 'gone.csv'"])).toEqual({ code: 1, stdout: '', stderr });
  });

  test('a missing bucket names its setting', async () => {
    const { stderr } = await s3rows(['ls'], { env: { ...env, S3ROWS_BUCKET: '' } });
    expect(stderr).toContain('S3ROWS_BUCKET');
  });
});

describe.concurrent('query', () => {
  test('writes CSV to a pipe, takes parameters, and may open with a comment', async () => {
    const result = await s3rows(['query', `-- first\n${SQL} WHERE n > ? AND s <> ?`, '--param', '1', '--param', '007']);
    expect([result.code, lines(result), result.stderr]).toEqual([0, ['n,s', '2,two'], '']);
  });

  test('reads SQL from standard input, and keeps warnings off standard output', async () => {
    const { stdout, stderr } = await s3rows(['query', '--format', 'json', '--params', '["w"]'], {
      input: "EXEC saveFile(name=>?, contents=>'a\\nb')",
    });
    expect(JSON.parse(stdout).rows).toEqual([]);
    expect(stderr).toMatch(/^warning \(literal_backslash\): .*UNESCAPE/);
  });

  test('joins a local file to standard input with no store set up', async () => {
    await writeFile(join(cwd, 'local.csv'), 'n,s\n1,one\n');
    await writeFile(join(cwd, 'join.sql'), "\ufeffSELECT s, m FROM './local.csv' a JOIN '-' b ON a.n = b.n");
    const result = await s3rows(['query', '-f', 'join.sql', '--no-cache'], { env: {}, input: 'n,m\n1,5\n' });
    expect(lines(result)).toEqual(['s,m', 'one,5']);
  });

  test('takes the format of --output from its name, for a file and for an object', async () => {
    await s3rows(['query', SQL, '--output', 'out.xlsx']);
    expect(read(await readFile(join(cwd, 'out.xlsx'))).Sheets.Result.B3.v).toBe('two');
    await s3rows(['query', SQL, '--output', `s3://${store.bucket}/out.ndjson`]);
    expect(await store.text('out.ndjson')).toBe('{"n":1,"s":"one"}\n{"n":2,"s":"two"}\n');
  });

  test('replaces --output only with a whole result, and keeps its mode', async () => {
    const file = join(cwd, 'kept/out.xlsx');
    await mkdir(join(cwd, 'kept'));
    await writeFile(file, 'old', { mode: 0o600 });
    expect((await s3rows(['query', "SELECT REPEAT('x', 32768)", '-o', file])).code).toBe(1);
    expect([await readdir(join(cwd, 'kept')), await readFile(file, 'utf8')]).toEqual([['out.xlsx'], 'old']);
    await s3rows(['query', 'SELECT 1 AS n', '--format', 'ndjson', '-o', file]);
    expect([await readFile(file, 'utf8'), (await stat(file)).mode & 0o777]).toEqual(['{"n":1}\n', 0o600]);
  });

  test.each([[['query', "SELECT * FROM 'big.csv'", '--no-cache']], [['cat', 'big.csv']]])(
    '%j ends quietly on a closed pipe',
    async (args) => {
      const command = start(args, { cwd, env });
      await command.printed('stdout', /n/);
      command.child.stdout.destroy();
      expect(await command.ended).toMatchObject({ code: 0, stderr: '' });
    },
  );
});

describe.concurrent('objects', () => {
  test('are put, listed, printed and removed, by key or by URL', async () => {
    const url = `s3://${store.bucket}/in/`;
    await writeFile(join(cwd, 'a b+c.txt'), 'file\n');
    await s3rows(['put', 'a b+c.txt', url]);
    await s3rows(['put', '-', 'in/sub/piped'], { input: 'piped\n' });
    expect(lines(await s3rows(['ls', url]))).toEqual([
      'key,size,lastModified',
      'in/sub/,,',
      expect.stringMatching(/^in\/a b\+c\.txt,5,\d{4}-/),
    ]);
    expect(lines(await s3rows(['cat', `${url}a b+c.txt`, 'in/sub/piped']))).toEqual(['file', 'piped']);
    await s3rows(['rm', `${url}a b+c.txt`, 'in/sub/piped']);
    expect(lines(await s3rows(['ls', '-r', 'in/']))).toHaveLength(1);
  });

  test.each([
    ['--no-overwrite', 'precondition_failed'],
    ['--read-only', 'forbidden'],
    ['--allow-bucket=other', 'forbidden'],
  ])('%s refuses a put', async (flag, code) => {
    const result = await s3rows(['put', '-', 'a.csv', flag], { input: 'new' });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(code) });
  });

  test('are described, with a query that runs', async () => {
    const { stdout } = await s3rows(['describe', `s3://${store.bucket}/a.csv`]);
    expect(stdout).toMatch(/Format: +csv\nColumns:\n {2}n {2}\w+\n {2}s {2}string\n/);
    expect(lines(await s3rows(['query', stdout.slice(stdout.indexOf('SELECT'))]))).toEqual(['n,s', '1,one', '2,two']);
  });

  test('SIGINT aborts an unfinished upload', async () => {
    const proxy = await startFaultProxy(store.endpoint, {
      rule: ({ url }) => (url.includes('partNumber') ? faults.stall : undefined),
    });
    const command = start(['put', '-', 'unfinished', '--endpoint', proxy.endpoint], { cwd, env });
    command.child.stdin.write(Buffer.alloc(9 * 1024 * 1024));
    while (proxy.counts.faults === 0) await new Promise((resolve) => setTimeout(resolve, 20));
    expect(await command.stop('SIGINT')).toEqual({ code: 130, stdout: '', stderr: '' });
    expect(proxy.requests.at(-1)).toMatchObject({ method: 'DELETE', url: expect.stringContaining('uploadId') });
    await proxy.close();
  });
});

describe.concurrent('settings', () => {
  test('flags win over the configuration file, which wins over the environment', async () => {
    await mkdir(join(cwd, 'conf'));
    await writeFile(join(cwd, 'conf/views.ddl'), `CREATE VIEW A AS SELECT COUNT(*) AS n FROM 'a.csv' t;`);
    const settings = { version: 1, bucket: 'other', vdb: 'views.ddl', limits: { sqlLength: 1000 } };
    await writeFile(join(cwd, 'conf/s3rows.json'), JSON.stringify(settings));
    const args = ['query', 'SELECT n FROM A', '--config', 'conf/s3rows.json'];
    expect((await s3rows(args)).stderr).toContain('bucket_not_found');
    expect(lines(await s3rows(['--bucket', store.bucket, ...args]))).toEqual(['n', '2']);
  });

  test.each([
    ['{"bucket": "b"}', '"version": 1'],
    ['{"version": 1, "readonly": true}', 'Did you mean readOnly?'],
    ['{"version": 1, "service": {"port": "80"}}', 'service.port'],
    ['{"secretkey": s3cret}', 'not valid JSON'],
  ])('the configuration %s is refused', async (input, words) => {
    const { code, stderr } = await s3rows(['ls', '--config', '-'], { input });
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
    expect(stderr).not.toContain('s3cret');
  });

  test('cache ls and cache clear go by prefix', async () => {
    const cached = (...args) => s3rows([...args, '--cache-dir', 'own-cache']);
    await cached('query', "SELECT SUM(n) FROM 'big.csv'");
    expect((await cached('cache', 'clear', 'other')).stdout).toBe('Dropped 0 cached tables.\n');
    expect((await cached('cache', 'ls', `s3://${store.bucket}/big`)).stdout).toContain('big.csv');
    expect((await cached('cache', 'clear')).stdout).toMatch(/^Dropped [1-9]/);
  });

  test('translate needs no store', async () => {
    const result = await s3rows(['translate', '--dialect', 'oracle', "SELECT LOCATE('a', b) FROM t"], { env: {} });
    expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining("INSTR(b,'a')") });
  });
});
