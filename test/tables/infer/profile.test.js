import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as XLSX from 'xlsx';
import { mergeProfiles, profile } from '../../../src/tables/infer/index.js';
import { checkSpec, readTable } from '../../../src/tables/readers.js';
import { collect, contextOf, failure, lobOf } from '../reading.js';

async function infer(...files) {
  const profiles = await Promise.all(files.map((contents) => profile(lobOf(contents), contextOf())));
  const { columns, specs, warnings } = mergeProfiles(JSON.parse(JSON.stringify(profiles)));
  const rows = [];
  for (const [index, spec] of specs.entries()) {
    if (!spec) continue;
    await checkSpec(spec);
    rows.push(...(await collect(readTable(lobOf(files[index]), spec, contextOf()))).flat());
  }
  return {
    columns: columns.map(({ name, type }) => `${name} ${type}`).join(', '),
    rows,
    specs,
    warnings: warnings.map(({ code }) => code),
  };
}

describe('types', () => {
  it.each([
    [['1', '-2147483648', ''], 'integer'],
    [['1', '2147483648'], 'long'],
    [['9223372036854775808'], 'biginteger'],
    [['1'.repeat(39)], 'string', 'mixed_column'],
    [['1', '2.50', '1.5E3'], 'bigdecimal'],
    [['1.234'], 'bigdecimal'],
    [['1.234', '1.234.567'], 'integer', 'decimal_comma'],
    [['1,234', '2,5'], 'bigdecimal', 'decimal_comma'],
    [['1,234', '1,234,567'], 'integer'],
    [['1,234'], 'string', 'ambiguous_column'],
    [['2.5', '2,5'], 'string', 'mixed_column'],
    [['1e-30', '1e30'], 'double'],
    [['1e-38'], 'double'],
    [['1.5', 'NaN'], 'double'],
    [['12', '1 234'], 'integer'],
    [['01234', '98765'], 'string'],
    [['+4915112345678'], 'string'],
    [['555 123 456'], 'string'],
    [['192.168.100.200'], 'string'],
    [['12E3', '45E1'], 'string'],
    [['1', '2', 'tba'], 'string', 'mixed_column'],
    [['TRUE', 'false'], 'boolean'],
    [['Yes', 'No'], 'boolean'],
    [['NO', 'N', 'Y'], 'string'],
    [['2024-01-05', '5 Jan 2024'], 'date'],
    [['2024-01-05', '2024-01-05T10:30Z'], 'timestamp'],
    [['05/01/2024', '25/01/2024'], 'date', 'date_order'],
    [['05/01/2024'], 'string', 'ambiguous_column'],
    [['10:30', '23:59:59'], 'time'],
    [['10:30:00.5'], 'string'],
    [[''], 'string'],
  ])('takes %j for %s', async (values, type, ...warnings) => {
    const contents = `k,v\n${values.map((value) => `x,"${value}"\n`).join('')}`;
    expect(await infer(contents)).toMatchObject({ columns: `k string, v ${type}`, warnings });
  });

  it.each([
    ['x', 'string'],
    ['007', 'string'],
    ['2.5', 'bigdecimal'],
    ['3000000000', 'long'],
  ])('sees one %s in the middle of a large file', async (value, type) => {
    const half = '12345\n'.repeat(50_000);
    const found = await profile(lobOf(gzipSync(`n\n${half}${value}\n${half}`)), contextOf());
    expect([found.rows, mergeProfiles([found]).columns[0].type]).toEqual([100_001, type]);
  });
});

describe('layouts', () => {
  it.each([
    ['id,name,amount\n1,Ash,2.5\n2,Elm,3.5'],
    ['id,name,amount,\n1,Ash,2.5,\n,,,\n2,Elm,3.5,'],
    ['id;name;amount\n1;Ash;2,5\n2;Elm;3,5', 'delimiter', 'decimal_comma'],
    ['sep=|\nid|name|amount\n1|Ash|2.5\n2|Elm|3.5', 'delimiter'],
    ['Sales, by tree\n\nid\tname\tamount\n1\tAsh\t2.5\n2\tElm\t3.5', 'title_rows', 'delimiter'],
    ['Sales,,\nRun on,Monday,\n,,\nid,name,amount\n1,Ash,2.5\n2,Elm,3.5', 'title_rows'],
    ['# Exported: 2024-01-05\n# Source: Ash, Elm, Oak, Fir\nid,name,amount\n1,Ash,2.5\n2,Elm,3.5', 'title_rows'],
    ['Details,,Values\nid,name,amount\n1,Ash,2.5\n2,Elm,3.5', 'title_rows'],
  ])('finds the table in %j', async (contents, ...warnings) => {
    const rows = [
      [1, 'Ash', '2.5'],
      [2, 'Elm', '3.5'],
    ];
    expect(await infer(contents)).toMatchObject({
      columns: 'id integer, name string, amount bigdecimal',
      rows,
      warnings,
    });
  });

  it.each([
    ['1,Ash\n2,Elm', 'column1 integer, column2 string', 2, 'no_header'],
    ['1,\n2,Elm\n3,Oak', 'column1 integer, column2 string', 3, 'no_header'],
    ['1\n2,Elm\n3,Oak', 'column1 integer, column2 string', 3, 'no_header'],
    ['Report\n\n1,Ash\n2,Elm', 'column1 integer, column2 string', 2, 'no_header'],
    ['1;2,5\n2;3,5', 'column1 integer, column2 bigdecimal', 2, 'no_header', 'delimiter', 'decimal_comma'],
    ['region,2023,2024\nnorth,5,6', 'region string, 2023 integer, 2024 integer', 1],
    ['region,2024-01-31\nnorth,5', 'region string, 2024-01-31 integer', 1],
    [',name\n0,Ash\n1,Elm', 'column1 integer, name string', 2],
    [',name\nx,Ash\ny,Elm', 'column1 string, name string', 2],
    ['id,,name\n1,2,Ash', 'id integer, column2 integer, name string', 1],
    ['id,\n1,2\n3,4', 'id integer, column2 integer', 2],
    ['n,n,N,n_2\n1,2,3,4', 'n integer, n_3 integer, N_4 integer, n_2 integer', 1],
    ['"Unit\nPrice",b\n1,2', 'Unit Price integer, b integer', 1],
    ['id,note\n1,\n2,\n3,', 'id integer, note string', 3],
    ['Report\nid,note\n1,\n2,\n3,', 'id integer, note string', 3, 'title_rows'],
    ['name\nAsh\nElm, Ltd\nOak', 'name string', 3],
    ['v\n2,5\n3,5', 'v bigdecimal', 2, 'decimal_comma'],
    ['id,tags\n1,a;b;c\n2,d;e;f', 'id integer, tags string', 2],
    ['id;name\n1;Ash, Elm, Oak\n2;Fir, Yew, Box', 'id integer, name string', 2, 'delimiter'],
    ['id,name\n1,Elm, Ltd\n2,Oak, Inc\n3,Fir, Co', 'id integer, name string', 3],
    ['a,b\nx,y,z\np,q\nr,s', 'a string, b string', 3],
    ['n;v\n1.500;2,5', 'n integer, v bigdecimal', 1, 'delimiter', 'decimal_comma', 'decimal_comma'],
    ['k,v\nx,1\nTotal,1', 'k string, v integer', 2, 'total_row'],
    ['a,b\n', 'a string, b string', 0],
  ])('reads %j as %s', async (contents, columns, count, ...warnings) => {
    const found = await infer(contents);
    expect({ ...found, rows: found.rows.length }).toMatchObject({ columns, rows: count, warnings });
  });

  it('gives a spec that SQL can spell', async () => {
    const columns = [
      { name: 'id', type: 'integer' },
      { name: 'column2', type: 'string', position: 2 },
      { name: 'v', type: 'integer' },
    ];
    expect((await infer('t\nid;;v\n1;x;2')).specs).toEqual([{ kind: 'text', delimiter: ';', header: 2, columns }]);
  });
});

describe('several files', () => {
  it('unites their columns by name, and widens the types', async () => {
    expect(await infer('k,Unit Price\n1,2', '', 'w;unit_price;K\nx;2,5;3000000000', 'k\n')).toMatchObject({
      columns: 'k long, Unit Price bigdecimal, w string',
      rows: [
        [1n, '2', null],
        [3000000000n, '2.5', 'x'],
      ],
    });
  });

  it('lets one file settle the dates of another, unless a third disagrees', async () => {
    expect((await infer('d\n05/01/2024', 'd\n25/01/2024')).rows).toEqual([['2024-01-05'], ['2024-01-25']]);
    expect((await infer('d\n05/01/2024', 'd\n25/01/2024', 'd\n01/25/2024')).columns).toBe('d string');
  });
});

describe('formats', () => {
  it.each([
    ['a.csv', '[{"a":1}]', 'json'],
    ['a.csv', Buffer.from('\ufeff<r><i><a>1</a></i></r>', 'utf16le'), 'xml'],
    ['a.xls', 'a,b\n1,2', 'csv'],
    ['a.xls', '<table><tr><th>a</th></tr><tr><td>1</td></tr></table>', 'excel'],
    [
      'a.xml',
      XLSX.write(XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([['a'], [1]])), { type: 'string', bookType: 'xlml' }),
      'excel',
    ],
    ['a.json', '[1, 2]', 'json'],
  ])('tells what %s holds, and leaves nothing open (%#)', async (key, contents, format) => {
    const lob = lobOf(contents, { key });
    expect((await profile(lob, contextOf())).format).toBe(format);
    expect(lob.reads.closed).toBe(lob.reads.opened);
  });

  it('takes what starts as Parquet for that', () =>
    expect(infer('PAR1\x15\x00')).rejects.toThrow('cannot be read as Parquet'));

  it('names a web page', () =>
    expect(infer('<!DOCTYPE html><p>Not found')).rejects.toMatchObject(failure('wrong_format', 'HTML')));
});
