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
  for (let presses = 0; presses < 15 && !(await page.locator('[role=grid]:focus').count()); presses++) {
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
