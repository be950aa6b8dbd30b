// The prompt on a real terminal, which util-linux's `script` gives it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { environmentOf, MAIN, start } from '../support/command.js';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { startStore } from '../support/store.js';

const hasScript = /util-linux/.test(spawnSync('script', ['--version']).stdout ?? '');

describe.skipIf(!hasScript)('the prompt', () => {
  let store, proxy, home, terminal;
  const type = (keys) => terminal.child.stdin.write(keys);
  const shown = async (pattern) => (await terminal.printed('stdout', pattern))[0];

  beforeAll(async () => {
    store = await startStore();
    proxy = await startFaultProxy(store.endpoint);
    home = mkdtempSync(join(tmpdir(), 's3rows-prompt-'));
    await store.put('sales/east.csv', `city,amount,remark\nOslo,1.5,${'long '.repeat(20)}end\n`);
    const settings = environmentOf({ ...store.options, endpoint: proxy.endpoint });
    const env = { ...settings, XDG_STATE_HOME: home, S3ROWS_CACHE_DIR: home, TERM: 'xterm', NO_COLOR: '1' };
    const command = `stty cols 60 rows 30; exec "${process.execPath}" "${MAIN}" query`;
    terminal = start(['-qefc', command, '/dev/null'], { env, program: ['script'] });
    await shown(/s3rows> /);
  });
  afterAll(async () => {
    type('\x04');
    await terminal.ended;
    await proxy.close();
    await store.close();
    rmSync(home, { recursive: true });
  });

  test('has help', async () => {
    type('help\r');
    expect(await shown(/SHOW TABLES[^]*Ctrl-C/)).toContain('COPY');
  });

  test('completes a folder, a key and a column', async () => {
    type("SELECT 7 FROM 'sa");
    for (const [keys, completed] of [
      ['\t', /'sales\//],
      ['\t', /east\.csv/],
      ["' WHERE amo", /amo/],
      ['\t', /amount/],
    ]) {
      type(keys);
      await shown(completed);
    }
    type(' > 1;\r');
    expect(await shown(/expr1[^]*\(1 row\)/)).toMatch(/-+\s+7/);
  });

  test('prints a wide row a field to a line', async () => {
    type("SELECT * FROM 'sales/east.csv';\r");
    expect(await shown(/-\[ 1 \]-[^]*end/)).toMatch(/city {3}\| Oslo\s+amount \| 1\.5\s+remark \| long/);
  });

  test('says how sample avoids a long read for types', async () => {
    proxy.rule = () => faults.stall;
    type("SELECT * FROM 'sales/east.csv' LIMIT 1;\r");
    expect(await shown(/Every row is read.*/)).toContain('sample=>10000');
    type('\x03');
    await shown(/error \(cancelled\)/);
  });
});
