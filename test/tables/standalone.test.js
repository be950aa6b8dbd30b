import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';
import * as XLSX from 'xlsx';
import { Lob } from '../../src/core/lob.js';
import { excelTable, jsonTable, textTable, xmlTable } from '../../src/tables/standalone.js';
import { failure } from './reading.js';

const CSV = 'id,name\n1,😀\n';
const ROWS = [{ id: 1, name: '😀' }];
const columns = { id: 'int', name: 'string' };

it.each([
  ['a string', () => CSV],
  ['bytes', () => new TextEncoder().encode(CSV)],
  ['a stream of bytes', () => Readable.from([...Buffer.from(CSV)].map((byte) => Buffer.of(byte)))],
  ['a stream of text', () => Readable.from(CSV.split(''))],
  ['a web stream', () => new Blob([CSV]).stream()],
  ["the promise of a procedure's output", async () => ({ file: Lob.of(CSV) })],
])('reads %s', async (_, input) => {
  expect(await textTable(input(), { header: true, columns }).toArray()).toEqual(ROWS);
});

it('reads XML, JSON and workbooks', async () => {
  const workbook = XLSX.utils.book_new(XLSX.utils.json_to_sheet(ROWS), 'Sales');
  const bytes = XLSX.write(workbook, { type: 'buffer', bookType: 'xlsx' });
  expect(await excelTable(bytes, { sheet: 'Sales', header: true, columns }).toArray()).toEqual(ROWS);
  expect(await jsonTable(JSON.stringify(ROWS), { path: '$[*]', columns }).toArray()).toEqual(ROWS);
  expect(await xmlTable('<r><i><id>1</id><name>😀</name></i></r>', { query: '/r/i', columns }).toArray()).toEqual(ROWS);
});

it('takes a list of columns, an encoding and a listener', async () => {
  const heard = [];
  const table = textTable(Buffer.from('05/01/2024;\xc8', 'latin1'), {
    columns: [
      { name: 'n', ordinality: true },
      { name: 'day', type: 'date', format: 'dd/MM/yyyy' },
      { name: '__proto__', type: 'string' },
    ],
    header: false,
    encoding: 'Cp1251',
    onWarning: (warning) => heard.push(warning),
  });
  for await (const row of table)
    expect(Object.entries(row)).toEqual([
      ['n', 1],
      ['day', '2024-01-05'],
      ['__proto__', 'И'],
    ]);
  expect(heard).toMatchObject([{ code: 'delimiter' }]);
  expect(table.warnings).toEqual(heard);
});

it('does not come out empty when a stream is read again', async () => {
  const table = textTable(Readable.from([CSV]), { header: true, columns });
  await table.toArray();
  await expect(table.toArray()).rejects.toMatchObject({ code: 'lob_consumed' });
});

it.each([
  [CSV, { columns, delimeter: ';' }, failure('invalid_argument', 'delimeter', 'Did you mean delimiter?')],
  [CSV, { columns: { id: 'integr' } }, failure('invalid_argument', 'columns.id', 'Did you mean integer?')],
  [CSV, { columns: { id: { width: 2 } } }, failure('invalid_argument', 'needs a type')],
  [CSV, { columns, skip: '1' }, failure('invalid_argument', 'skip', 'number')],
  [CSV, {}, failure('invalid_argument', 'columns')],
  [CSV, undefined, failure('invalid_argument', 'options of textTable')],
  [42, { columns }, failure('invalid_argument', 'not a number')],
  [CSV, { columns, signal: AbortSignal.abort() }, { code: 'cancelled' }],
  [CSV, { columns, limits: { fieldLength: 1 } }, { code: 'limit_exceeded' }],
])('refuses %j with %j', (input, options, error) =>
  expect(textTable(input, options).toArray()).rejects.toMatchObject(error),
);

it('lets TypeScript infer the rows from the columns', () => {
  const file = fileURLToPath(new URL('standalone-types.ts', import.meta.url));
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
  };
  const program = ts.createProgram([file], options);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});
