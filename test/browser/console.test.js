import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import express from 'express';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { utils, write } from 'xlsx';
import { createRouter } from '../../src/express.js';
import { createConnector } from '../../src/index.js';
import { faults, startFaultProxy } from '../support/fault-proxy.js';
import { serve } from '../support/service.js';
import { startStore } from '../support/store.js';

const MARKUP = '<img src=x onerror=alert(1)>';
let browser, store, proxy, service, page, complaints;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!found) throw new Error('Install Chromium, or set CHROMIUM to its path.');
  return found;
}

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const entry = (name) => page.locator('#entries button', { hasText: name });
const editor = () => page.getByRole('textbox', { name: 'SQL' });
const cells = () => page.getByRole('gridcell').allTextContents();
const status = () => page.locator('#status').textContent();

async function runSql(sql) {
  await editor().press('Control+a');
  await page.keyboard.insertText(sql);
  await page.keyboard.press('Control+Enter');
}

beforeAll(async () => {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  browser = await chromium.launch({ executablePath: findChromium(), args });
  store = await startStore();
  proxy = await startFaultProxy(store.endpoint);
  service = await serve({ ...store.options, endpoint: proxy.endpoint });
  await store.put('sales/east.csv', 'city,amount\nOslo,1.50\nRome,\nOslo,2.25\n');
  await store.put('sales/e*.csv', 'city,amount\nStar,9.00\n');
  await store.put(`${MARKUP}'.csv`, `n,${MARKUP}\n1,${MARKUP}\n`);
  await store.put('semi.csv', 'a;b\n1;2\n');
  await store.put('long.csv', `n\n${Array.from({ length: 400_000 }, (_, index) => index + 1).join('\n')}`);
});
beforeEach(async () => {
  page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
  complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => complaints.push(dialog.message()));
  page.on(
    'request',
    (request) => /^(?:blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || complaints.push(request.url()),
  );
  page.on('console', (line) => /Content.Security|Trusted/.test(line.text()) && complaints.push(line.text()));
  await page.goto(service.url);
});
afterEach(async () => {
  proxy.rule = undefined;
  await page.close();
  expect(complaints).toEqual([]);
});
afterAll(async () => {
  await browser.close();
  await service.close();
  await proxy.close();
  await store.close();
});

test('an uploaded workbook shows its rows, sheet by sheet, and replaces nothing unasked', async () => {
  const book = utils.book_new(utils.json_to_sheet([{ item: 'bolt', count: 4 }]), 'Stock');
  utils.book_append_sheet(book, utils.json_to_sheet([{ note: 'second' }]), 'Notes');
  const file = { name: 'my book.xlsx', mimeType: '', buffer: write(book, { type: 'buffer' }) };
  const chooser = page.waitForEvent('filechooser');
  await press('Upload');
  await (await chooser).setFiles(file);
  await eventually(cells).toEqual(['bolt', '4']);
  expect(await editor().textContent()).toContain('EXCELTABLE');
  expect(await page.getByLabel('Sheet').inputValue()).toBe('Stock');
  await page.getByLabel('Sheet').selectOption('Notes');
  await eventually(cells).toEqual(['second']);
  await page.getByLabel('Sheet').selectOption('All sheets');
  await eventually(cells).toEqual(['Stock', 'bolt', '4', 'null', 'Notes', 'null', 'null', 'second']);

  await page.locator('#files').setInputFiles({ ...file, buffer: Buffer.from('other') });
  await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  expect(file.buffer.equals(await store.get(file.name))).toBe(true);
});

test('the keyboard alone goes from a folder to a cell', async () => {
  await entry('sales/').focus();
  await page.keyboard.press('Enter');
  await entry('east.csv').waitFor();
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await eventually(status).toContain('3 rows');
  expect((await cells()).slice(2, 4)).toEqual(['Rome', 'null']);
  expect(await page.getByRole('columnheader').first().innerText()).toBe('city\nstring');
  for (let presses = 0; presses < 20 && !(await page.locator('[role=grid]:focus').count()); presses++) {
    await page.keyboard.press('Tab');
  }
  for (const key of ['ArrowDown', 'ArrowDown', 'Control+c']) await page.keyboard.press(key);
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('Rome');
});

test('keys and values stay text, and a wildcard in a key is not a glob', async () => {
  await entry('onerror').click();
  await eventually(cells).toEqual(['1', MARKUP]);
  expect(await page.locator('img[src=x]').count()).toBe(0);
  await entry('sales/').click();
  await entry('e*.csv').click();
  await eventually(cells).toEqual(['Star', expect.stringMatching(/^9/)]);
});

test.each([100_000, 400_000])('the grid scrolls to the last of %d rows, holding few', async (count) => {
  await runSql(`SELECT * FROM 'long.csv' LIMIT ${count}`);
  await eventually(status).toContain(`${count.toLocaleString('en')} rows`);
  await page.getByRole('grid').evaluate((grid) => (grid.scrollTop = grid.scrollHeight));
  await eventually(async () => (await cells()).at(-1)).toBe(String(count));
  const [grid, last] = [await page.getByRole('grid').boundingBox(), await page.getByRole('row').last().boundingBox()];
  expect(Math.abs(grid.y + grid.height - last.y - last.height)).toBeLessThan(20);
  expect((await cells()).length).toBeLessThan(50);
});

test('a long keeps its digits, and warnings are shown', async () => {
  await runSql('SELECT 9007199254740993');
  await eventually(cells).toEqual(['9007199254740993']);
  await runSql(
    "SELECT t.* FROM (EXEC getTextFile('semi.csv')) f, TEXTTABLE(f.file COLUMNS a integer, b integer HEADER) t",
  );
  await eventually(() => page.locator('#warnings').textContent()).toContain('DELIMITER');
});

test('an error is marked in place', async () => {
  await runSql("SELECT city,\n  amont FROM 'sales/east.csv'");
  expect(await page.getByRole('alert').textContent()).toContain('amount');
  expect(await page.locator('.cm-lintRange-error').textContent()).toBe('amont');
});

test('functions and keys are completed', async () => {
  await editor().pressSequentially('SELECT ucas');
  await page.getByRole('option', { name: 'UCASE' }).click();
  await editor().pressSequentially("(city) FROM 'sales/ea");
  await page.getByRole('option', { name: 'sales/east.csv' }).click();
  await press('Run');
  await eventually(cells).toEqual(['OSLO', 'ROME', 'OSLO']);
});

test('a query can be cancelled', async () => {
  await entry('sales/').waitFor();
  proxy.rule = () => faults.stall;
  await runSql("SELECT * FROM 'long.csv'");
  await eventually(() => service.backend.statistics().running).toBe(1);
  await press('Cancel');
  await eventually(async () => [await status(), service.backend.statistics().running]).toEqual(['Cancelled', 0]);
});

test('a result is charted, downloaded and copied as a call', async () => {
  const sql = "SELECT city, amount FROM 'sales/east.csv' WHERE city <> '$HOME`\\'";
  await runSql(sql);
  await press('Chart');
  await eventually(() => page.locator('.chart rect').allTextContents()).toEqual(['Oslo: 3.75']);

  await page.getByLabel('Format of the download').selectOption('ndjson');
  const download = page.waitForEvent('download');
  await press('Download');
  expect((await readFile(await (await download).path(), 'utf8')).trim().split('\n')).toHaveLength(3);

  const copied = async (name) => (await press(name), page.evaluate(() => navigator.clipboard.readText()));
  const words = execSync((await copied('Copy as curl')).replace('curl', "printf '%s\\n'")).toString();
  expect(JSON.parse(words.trim().split('\n').at(-1))).toEqual({ sql });
  const [template] = /`.*`/.exec(await copied('Copy as TypeScript'));
  expect(new Function(`return ${template}`)()).toBe(sql);
});

test('it follows the system into the dark, unless told otherwise', async () => {
  const isDark = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128);
  await page.emulateMedia({ colorScheme: 'dark' });
  await eventually(isDark).toBe(true);
  await press('Light or dark');
  await page.reload();
  await eventually(isDark).toBe(false);
});

test('under a prefix and a token, it asks for the token, and so does the API page', async () => {
  const connector = createConnector({ ...store.options, cache: false });
  const router = createRouter(connector, { token: 'right', logLevel: 'silent' });
  const server = express().use('/my/data', router).listen(0, '127.0.0.1');
  onTestFinished(() => (server.close(), connector.close()));
  await once(server, 'listening');
  await page.goto(`http://127.0.0.1:${server.address().port}/my/data`);
  for (const [token, prompt] of Object.entries({ wrong: 'bearer token', right: 'refused' })) {
    await page.getByRole('dialog').filter({ hasText: prompt }).getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
  }
  await entry('semi.csv').click();
  await eventually(cells).toEqual(['1', '2']);

  await page.getByRole('link', { name: 'API' }).click();
  const route = page.locator('details', { hasText: '/v1/query' });
  await route.locator('summary').click();
  await route.getByLabel('Body').fill('{"sql": "SELECT 6 * 7"}');
  await route.getByRole('button', { name: 'Send' }).click();
  await eventually(() => route.getByRole('status').textContent()).toMatch(/^200[^]*42/);
});

test('a click on a folder queries it as a table', async () => {
  for (const day of [5, 6]) await store.put(`days/day=2024-03-0${day}/part.csv`, `n\n${day}\n`);
  await press('Refresh');
  await entry('days/').click();
  await eventually(cells).toEqual(['5', '2024-03-05', '6', '2024-03-06']);
  expect(await page.locator('#entries button').allTextContents()).toEqual(['day=2024-03-05/', 'day=2024-03-06/']);
});

test('a large object shows its first rows from a sample, and says so', async () => {
  await store.put('large.csv', `n,text\n${`1,${'x'.repeat(47)}\n`.repeat(500_000)}`);
  await press('Refresh');
  const before = proxy.counts.bytesDown;
  await entry('large.csv').click();
  await eventually(status).toContain('1,000 rows');
  expect(await page.locator('#note').textContent()).toContain('first rows, with types from a sample');
  expect(proxy.counts.bytesDown - before).toBeLessThan(6_000_000);
});

test('a slow read for types is told of sample', async () => {
  await entry('sales/').waitFor();
  proxy.rule = () => faults.stall;
  await runSql("SELECT * FROM 'long.csv' LIMIT 1");
  await eventually(() => page.locator('#note').textContent()).toContain('sample=>10000');
  await press('Cancel');
});

test('the profile has the figures and a histogram of each column', async () => {
  await runSql("SELECT * FROM 'sales/east.csv'; -- three rows");
  await press('Profile');
  const line = (name) => page.locator('.profile tr', { hasText: name });
  await eventually(async () => (await line('amount').locator('td').allTextContents()).slice(1)).toEqual([
    '1 (33%)',
    '2',
    '1.50',
    '2.25',
    '1.875',
  ]);
  expect(await line('city').locator('rect').allTextContents()).toEqual(['Oslo: 2 rows', 'Rome: 1 row']);
});

test('bad rows have their cells marked, and can be shown alone', async () => {
  await store.put('vendor.csv', 'id,qty\n1,5\n2,five\n3,7\n');
  await runSql("SELECT * FROM READ('vendor.csv', types=>'qty integer', errors=>'problem')");
  await eventually(() => page.locator('[aria-invalid]').allTextContents()).toEqual(['five']);
  await press('1 bad row');
  await eventually(() => page.getByRole('rowheader').allTextContents()).toEqual(['2']);
  await page.locator('[aria-invalid]').click();
  expect(await page.locator('.detail').textContent()).toMatch(/line 3.*integer/i);
});

test('a reload keeps the query, and the history keeps all but secrets', async () => {
  for (const sql of ['SELECT 1', "SELECT 2 -- secretkey=>'hidden'", 'SELECT 3']) {
    await runSql(sql);
    await eventually(cells).toEqual([sql[7]]);
  }
  await page.reload();
  expect(await editor().textContent()).toBe('SELECT 3');
  await press('History');
  expect(await page.locator('#history button').allTextContents()).toEqual(['SELECT 3', 'SELECT 1', 'Clear']);
  await press('SELECT 1');
  expect(await editor().textContent()).toBe('SELECT 1');
  await runSql("SELECT 2 -- secretkey=>'hidden'");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain('hidden');
});

test('a column sorts up, down and back, exactly and with nulls last', async () => {
  const [low, high] = ['9007199254740992', '9007199254740993'];
  await runSql(`SELECT * FROM (VALUES (${high}), (NULL), (${low}), (10), (9)) AS t (n)`);
  for (const order of [
    ['9', '10', low, high, 'null'],
    [high, low, '10', '9', 'null'],
    [high, 'null', low, '10', '9'],
  ]) {
    await page.getByRole('columnheader').click();
    await eventually(cells).toEqual(order);
  }
});

test('the line chart draws a line for each series', async () => {
  await store.put('rides.csv', 'day,station,n\n2024-01-01,a,1\n2024-01-01,b,50\n2024-01-02,a,2\n2024-01-02,b,60\n');
  await runSql("SELECT * FROM 'rides.csv'");
  await press('Chart');
  await eventually(() => page.locator('.u-label').allTextContents()).toEqual(['day', 'a', 'b']);
  const { width } = await page.locator('.u-over').boundingBox();
  await page.locator('.u-over').hover({ position: { x: width - 5, y: 20 } });
  await eventually(() => page.locator('.u-value').allTextContents()).toEqual(['2024-01-02', '2', '60']);
  await page.getByLabel('Series').selectOption('One');
  await eventually(() => page.locator('.caption').textContent()).toBe('Sum of n by day');
});

test('on a phone the warnings leave room for the rows', async () => {
  await page.setViewportSize({ width: 375, height: 667 });
  await store.put('odd.csv', 'A title\n\na;b\n1,5;NULL\n2,5;3\n');
  await runSql("SELECT * FROM 'odd.csv'");
  await page.locator('#warnings summary').click();
  await page.locator('#warnings li').first().waitFor();
  expect((await page.getByRole('grid').boundingBox()).height).toBeGreaterThan(250);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});
