import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { start } from '../support/command.js';
import { clientOf } from '../support/service.js';
import { installPython } from './python.js';

test("the manual's Python gives pandas and Polars the demo's rows", { timeout: 600_000 }, async () => {
  const [, example] = /```python\n(.*?)```/s.exec(readFileSync('docs/jobs.md', 'utf8'));
  const demo = start(['demo', '--port', '0', '--no-cache']);
  onTestFinished(() => demo.stop());
  const url = await demo.listening();
  const check = `print(json.dumps([table.num_rows, int(table.to_pandas().qty.sum()), polars.from_arrow(table)["qty"].sum()]))`;
  const script = example.replace('http://127.0.0.1:8080', url) + check;
  const env = { ...process.env, no_proxy: '127.0.0.1' };
  const { stdout } = await promisify(execFile)(await installPython(), ['-c', script], { env });
  const [[count, sum]] = await clientOf(url).rows(`SELECT COUNT(*), SUM(qty) FROM 'sales/' WHERE qty > 10`);
  expect(count).toBeGreaterThan(0);
  expect(JSON.parse(stdout.trim().split('\n').at(-1))).toEqual([count, sum, sum]);
});
