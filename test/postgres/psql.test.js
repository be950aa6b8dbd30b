import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { start } from '../support/command.js';
import { numbers, VALUES } from '../support/postgres-data.js';
import { pathOf } from './install.js';
import { useService } from './rig.js';

const service = useService();

const psql = (input, env) =>
  service.run('psql', ['--no-psqlrc', '--no-align', '--tuples-only', '--quiet'], { input, env });

async function linesOf(input, env) {
  const { stdout, stderr } = await psql(input, env);
  expect(stderr).toBe('');
  return stdout.split('\n').slice(0, -1);
}

const VIEWS = ['People', 'every_type', 'inferred'].map((name) => `sales|${name}|view|loader`);

test('lists tables, views and schemas', async () => {
  expect(await linesOf('\\dt')).toEqual(['s3|Bucket|table|loader']);
  expect(await linesOf('\\dv')).toEqual(VIEWS);
  expect(await linesOf('\\d')).toEqual(['s3|Bucket|table|loader', ...VIEWS]);
  expect(await linesOf('\\dn')).toEqual(['SYS|loader', 's3|loader', 'sales|loader']);
  expect(await linesOf('\\d', { PGPASSWORD: 'guest-token' })).toEqual(['sales|People|view|guest']);
});

test('describes a view, by its name in any case', async () => {
  expect(await linesOf('\\d sales.people')).toEqual([
    'id|integer||not null|',
    'name|character varying|||',
    'born|date|||',
    'pay|numeric|||',
  ]);
  expect(await linesOf('\\d every_type')).toEqual(VALUES.map(([name, , type]) => `${name}|${type}|||`));
  expect(await linesOf('\\d+ inferred')).toContain('born|date||||plain|');
  expect(await linesOf('\\d bucket')).toContain('Key|character varying|||');
});

test('runs its other listings without an error', async () => {
  const commands = 'l+ dn+ dt+ dv+ du df dT dx dp da db dD dy dRp dconfig'.split(' ');
  expect(await linesOf(commands.map((name) => `\\${name}`).join('\n'))).toContain('loader||{}');
});

test('shows every type as PostgreSQL does', async () => {
  const [line] = await linesOf('SELECT * FROM every_type');
  expect(line.split('|')).toEqual(VALUES.map(([, , , text]) => text ?? ''));
  expect(await linesOf('SELECT id, pay FROM People \\gdesc')).toEqual(['id|integer', 'pay|numeric']);
});

test('points at an error, and goes on with a variable', async () => {
  const { stdout, stderr } = await psql(
    "SELECT nmae FROM People;\n\\set who Elm\nSELECT id FROM People WHERE name = :'who';",
  );
  expect(stderr).toMatch(/no column nmae.*\nLINE 1: SELECT nmae FROM People;\n {15}\^/);
  expect(stdout).toBe('2\n');
});

test.each(['SELECT n FROM %', '\\set FETCH_COUNT 7000\nSELECT n FROM %', '\\copy (SELECT n FROM %) TO pstdout CSV'])(
  'gets every row of %j',
  async (input) => {
    const lines = await linesOf(input.replace('%', `${numbers(6)} WHERE n <= 200000`));
    expect(lines.length).toBe(200_000);
    expect(lines.every((line, index) => line === String(index + 1))).toBe(true);
  },
);

test("runs the manual's example", async () => {
  const manual = readFileSync(pathOf('../../docs/jobs.md'), 'utf8');
  const [, demo, query] = /## Connect a BI tool[^]*?```sh\ns3rows (.*)\n(psql .*)\n```/.exec(manual);
  const command = start([...demo.replace('5432', '0').split(' '), '--port', '0'], { cwd: pathOf('../..') });
  onTestFinished(() => command.stop());
  const [, port] = await command.printed('stdout', /psql postgresql:.*:(\d+)\//);
  const env = { PGSSLMODE: 'prefer', PGSSLROOTCERT: '', PGPASSWORD: '' };
  const { stdout, stderr } = await service.run('sh', ['-c', query.replace('5432', port)], { env });
  expect([stderr, stdout]).toEqual([
    '',
    expect.stringMatching(/takings_by_day +\| view[^]*2024-03-04 \| north[^]*\(9 rows\)/),
  ]);
});

test('is refused a wrong token, and needs no TLS on loopback', async () => {
  expect((await psql('SELECT 1', { PGPASSWORD: 'wrong' })).stderr).toMatch(/FATAL: {2}The password is not a token/);
  expect(await linesOf('SELECT 1', { PGSSLMODE: 'disable' })).toEqual(['1']);
});
