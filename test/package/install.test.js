// The package as a user gets it. It is built in a clone of the last commit, so the work tree's dist/ stays as it is.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { environmentOf, run, start } from '../support/command.js';
import { clientOf } from '../support/service.js';
import { startStore } from '../support/store.js';

const INSTALL_MILLISECONDS = 900_000;
let scratch, clone;

async function succeed(cwd, program, ...args) {
  const result = await run(args, { cwd, program: [program] });
  expect(result.code, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

const USER_PROGRAM = `import { createConnector, textTable } from 's3rows';
import { createRouter } from 's3rows/express';

const s3 = createConnector({ bucket: 'sales' });
createRouter(s3, { token: 'secret' });
await s3.saveFile({ name: 'a.csv', contents: 'n\\n1' });
// @ts-expect-error: a name is needed
await s3.getTextFile({});
interface Sale { region: string; qty: number }
const sales: Sale[] = (await s3.query<Sale>('SELECT 1')).toObjects();
for await (const sale of s3.stream<Sale>('SELECT 1')) sales.push(sale);
// @ts-expect-error: a sale has no price
sales.push(...(await s3.query<Sale>('SELECT 1')).toObjects().map(({ price }) => price));
export { textTable };
`;

const LOADED = `import { createRequire } from 'node:module';
const { createConnector } = await import('s3rows');
const loaded = () => ['express', 'duckdb'].filter((name) =>
  Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes(name)));
const s3 = createConnector({ cache: false });
const before = loaded();
await s3.query('SELECT SUM(n) FROM (SELECT 1 AS n UNION ALL SELECT 2) t');
await s3.close();
console.log(JSON.stringify([before, loaded()]));
`;

beforeAll(async () => {
  scratch = mkdtempSync(join(tmpdir(), 's3rows-package-'));
  clone = join(scratch, 'clone');
  await succeed('.', 'git', 'clone', '.', clone);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function tarball() {
  await succeed(clone, 'npm', 'pack', '--pack-destination', scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

describe.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(clone)}`],
])('installed from %s', (name, source) => {
  let cwd;

  beforeAll(async () => {
    mkdirSync((cwd = join(scratch, name)));
    writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
    await succeed(cwd, 'npm', 'install', '--no-audit', '--prefer-offline', await source());
  }, INSTALL_MILLISECONDS);

  test('npx s3rows demo serves rows and the console', async () => {
    const demo = start(['--no', 's3rows', 'demo', '--port', '0'], { cwd, program: ['npx'], detached: true });
    onTestFinished(() => (process.kill(-demo.child.pid, 'SIGINT'), demo.ended));
    const client = clientOf(await demo.listening());
    await demo.printed('stdout', /'seven'/);
    expect(await client.rows("SELECT COUNT(*) FROM 'g2.txt'")).toEqual([[3]]);
    for (const path of ['/', '/console/main.js', '/docs']) expect((await client.send(path)).status).toBe(200);
  });

  test('the import loads no Express, and DuckDB only for a query', async () => {
    writeFileSync(join(cwd, 'loaded.js'), LOADED);
    expect(JSON.parse(await succeed(cwd, process.execPath, 'loaded.js'))).toEqual([[], ['duckdb']]);
  });

  test('it has source maps, and no fake of AWS', () => {
    const map = JSON.parse(readFileSync(join(cwd, 'node_modules/s3rows/dist/src/connector.js.map'), 'utf8'));
    expect(map.sourcesContent[0]).toContain('export interface Connector');
    expect(readdirSync(join(cwd, 'node_modules'))).not.toContain('fauxqs');
  });

  test(
    'its types check under strict tsc',
    async () => {
      writeFileSync(join(cwd, 'user.ts'), USER_PROGRAM);
      await succeed(cwd, 'npm', 'install', '--no-audit', '--prefer-offline', '@types/express@5');
      const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
      expect(
        await succeed(cwd, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...flags, 'user.ts'),
      ).toBe('');
    },
    INSTALL_MILLISECONDS,
  );
});

test(
  "the manual's recipe bundles a Lambda handler that runs by itself",
  async () => {
    const [, handler, recipe] = /## Bundling[^]*?```js\n([^]*?)```[^]*?```sh\n([^]*?)```/.exec(
      readFileSync('docs/library.md', 'utf8'),
    );
    const project = join(scratch, 'a tarball');
    writeFileSync(join(project, 'handler.js'), handler);
    const tools = { PATH: `${resolve('node_modules/.bin')}:${process.env.PATH}`, npm_config_prefer_offline: 'true' };
    expect(await run(['-ec', recipe], { cwd: project, program: ['sh'], env: tools })).toMatchObject({ code: 0 });
    const deployed = join(scratch, 'deployed');
    renameSync(join(project, 'lambda'), deployed);
    const store = await startStore({ folder: 'examples/data' });
    onTestFinished(() => store.close());
    const invocation =
      "console.log(JSON.stringify(await (await import('./handler.mjs')).handler({ key: 'expenses.xlsx' })))";
    const env = { ...environmentOf(store.options), S3ROWS_CACHE_DIR: join(scratch, 'cache') };
    const program = [process.execPath, '--input-type=module', '--eval', invocation];
    const { stdout, stderr } = await run([], { cwd: deployed, program, env });
    expect(stdout, stderr).toMatch(/^\[\{"n":[1-9]\d*\}\]\n$/);
  },
  INSTALL_MILLISECONDS,
);
