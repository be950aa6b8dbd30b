import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/core/limits.js';
import { parseXml, xmlQuery, xpathValue } from '../../../src/tables/xml/query.js';
import { readDeclared, readInferred, warning } from '../document/tables.js';
import { failure } from '../reading.js';

const SHOP =
  '<shop region="N"><head>H</head><item id="1"><e/><s> a </s><n> 5 </n><t>1</t><t>2</t></item><item id="2"><n>7</n></item></shop>';
const NIL = '<r xmlns:x="http://www.w3.org/2001/XMLSchema-instance"><v x:nil="true"/></r>';
const read = (xml, query, columns, clauses) => readDeclared(xml, { kind: 'xml', query, columns, ...clauses });
const rowsOf = async (...table) => (await read(...table)).rows;

describe('XMLTABLE', () => {
  it.each([
    ['e string; s string; n integer', ['', ' a ', 5]],
    ['e integer; none string', [null, null]],
    ['a string /s; b string //s; c string /@id; d string root()/shop/head', [' a ', ' a ', '1', 'H']],
    ['t integer[]; none integer[]; x xml[] t', [[1, 2], null, ['<t>1</t>', '<t>2</t>']]],
    ['t xml; e xml; c xml count(t)', ['<t>1</t><t>2</t>', '<e/>', '2']],
    [
      'a double n * 2; b boolean exists(t); c string string-join(t, "|"); d date xs:date("2024-01-05")',
      [10, true, '1|2', '2024-01-05'],
    ],
    ['o ordinality; r string ancestor::shop/@region; h string ../head', [1, 'N', 'H']],
    ['a varbinary "4142"; b blob "QUJD"', [Buffer.from('AB'), Buffer.from('ABC')]],
  ])('reads %s', async (columns, row) => {
    expect(await rowsOf(SHOP, '/shop/item[1]', columns)).toEqual([row]);
  });

  it.each([
    ['t', ['1', '2']],
    ['/shop/item[n > 6]/n', ['7']],
    ['/shop/item[n > 6]', ['7']],
    ['/shop/item[last()]', ['7']],
    ['/shop/item[1 + 1]', ['7']],
    ['//@id', ['1', '2']],
    ['for $n in //n order by number($n) descending return $n', ['7', ' 5 ']],
    ['(1 to 2) ! <made>{.}</made>', ['1', '2']],
    ['declare variable $least := 6; //n[. > $least]', ['7']],
  ])('finds the rows of %s', async (query, values) => {
    expect((await rowsOf(SHOP, query, 'v string .')).flat()).toEqual(values);
  });

  it('uses DEFAULT for what is missing, and not for what is empty or nil', async () => {
    const columns = ['e', 'none'].map((name) => ({ name, type: 'string', default: 'd' }));
    expect(await rowsOf(SHOP, '/shop/item[1]', columns)).toEqual([['', 'd']]);
    expect(await rowsOf(NIL, '/r', [{ name: 'v', type: 'string', default: 'd' }])).toEqual([[null]]);
  });

  it('takes named arguments, the document among them or not at all', async () => {
    const variables = [
      { name: 'least', type: 'integer', text: '6' },
      { name: 'more', type: 'xml', text: '<n>9</n>' },
    ];
    expect(await rowsOf(SHOP, '$d/shop/item[n > $least]', 'n integer', { inputName: 'd', variables })).toEqual([[7]]);
    expect(await rowsOf('', '$more/n, $least', 'n integer .', { noInput: true, variables })).toEqual([[9], [6]]);
  });

  it('reads several roots as content', async () => {
    const joined = '<?xml version="1.0"?><a>1</a>\n<?xml version="1.0"?><a>2</a>';
    for (const query of ['/a', '(/a)'])
      expect(await rowsOf(joined, query, 'v integer .', { fragment: true })).toEqual([[1], [2]]);
  });

  it('unpacks and decodes as the file says', async () => {
    const bytes = gzipSync(Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r>Zoë</r>', 'latin1'));
    expect(await rowsOf(bytes, '/r', 'v string .')).toEqual([['Zoë']]);
  });

  it('refuses several values for one column, even when the second comes after the rows', async () => {
    await expect(read(SHOP, '/shop/item', 't integer')).rejects.toMatchObject(
      failure('invalid_value', 'column t', 'integer[]'),
    );
    await expect(read('<r><h>1</h><i/><h>2</h></r>', '/r/i', 'h string ../h')).rejects.toMatchObject(
      failure('invalid_value', 'several'),
    );
  });

  it.each([
    ['/shop/[', 'n string', 'not XPath'],
    ['/z:shop', 'n string', 'XMLNAMESPACES'],
    ['/shop', 'n string $unknown', 'unknown'],
    ['/shop', 'n string /', 'Column n'],
    ['doc("other.xml")/a', 'n string', 'doc'],
    ['/shop', 'n string unparsed-text("other.txt")', 'unparsed-text'],
    ['/shop', [{ name: 'unit price', type: 'string' }], 'without PATH'],
  ])('refuses the paths %s and %j before reading', async (query, columns, words) => {
    await expect(read('not XML', query, columns)).rejects.toMatchObject(failure('invalid_query', words));
  });

  it.each([
    ['<r xmlns="urn:a"><i/></r>', '/r/i', 'v string', warning('no_rows', "DEFAULT 'urn:a'")],
    ['<r xmlns="urn:a"><i/></r>', 'for $i in /r/i return $i', 'v string', warning('no_rows', 'urn:a')],
    ['<r><i xmlns:p="urn:p"><p:v/></i></r>', '/r/i', 'v string', warning('missing_column', 'urn:p')],
    [SHOP, '/shop/item', 'N string', warning('missing_column', 'spelled n')],
    [SHOP, '/shop/item', 'id string', warning('missing_column', "PATH '@id'")],
    [SHOP, '/shop/item', 'h string /shop/head', warning('missing_column', 'leading /')],
  ])('says why nothing was found in %s by %s and %s', async (xml, query, columns, expected) => {
    expect((await read(xml, query, columns)).warnings).toEqual([expected]);
  });

  it('does not warn of what is simply absent', async () => {
    expect(await read(SHOP, '/shop/nothing', 'v string')).toEqual({ rows: [], warnings: [] });
  });
});

describe('inferred XML', () => {
  it('makes columns of attributes, children and nested elements, and keeps repeated ones', async () => {
    const xml =
      '<r at="x"><i id="1"><size unit="m"><w>2.5</w></size><t>a</t><t>b</t><l n="1"/><l n="2"/></i><i id="2"><zip>01</zip></i></r>';
    expect(await readInferred('a.xml', xml)).toEqual({
      columns: ['id integer', 'size_unit string', 'size_w bigdecimal', 't string', 'l string', 'zip string'],
      rows: [
        [1, 'm', '2.5', 'a, b', '<l n="1"/><l n="2"/>', null],
        [2, null, null, null, null, '01'],
      ],
      warnings: [
        warning('row_path', '/r/@at'),
        warning('repeated_element', '/r/i/t'),
        warning('repeated_element', '/r/i/l'),
      ],
    });
  });

  it.each([
    ['one row', '<r><i><a>1</a><b>x</b></i></r>'],
    ['a root that is the record', '<i a="1"><b>x</b></i>'],
    ['namespaces', '<r xmlns="urn:a" xmlns:p="urn:p"><i p:a="1"><b xmlns="urn:b">x</b></i></r>'],
    ['a namespace on the root alone', '<r xmlns="urn:a"><i xmlns=""><a>1</a><b>x</b></i></r>'],
    ['a database dump', '<db><row><field name="a">1</field><field name="b">x</field></row></db>'],
  ])('reads %s', async (_, xml) => {
    expect(await readInferred('a.xml', xml)).toEqual({
      columns: ['a integer', 'b string'],
      rows: [[1, 'x']],
      warnings: [],
    });
  });

  it('joins files by column name', async () => {
    const { rows } = await readInferred(
      'a.xml',
      '<r><i a="1"/><i a="2"/></r>',
      '<r/>',
      '<r><i><b>x</b><a>3</a></i></r>',
    );
    expect(rows).toEqual([
      [1, null],
      [2, null],
      [3, 'x'],
    ]);
  });
});

describe("SQL's XML functions", () => {
  it.each([
    [SHOP, '//t', '1'],
    [SHOP, '//e', ''],
    [SHOP, '//none', null],
    [SHOP, 'count(//t) = 2', 'true'],
    [NIL, '//v', null],
  ])('XPATHVALUE of %s at %s', (xml, path, value) => {
    expect(xpathValue(xml, path, DEFAULT_LIMITS)).toBe(value);
  });

  it.each([
    ['(1, //head, 2, "a<b")', '1<head>H</head>2 a&lt;b'],
    ['<sum>{sum(//t) + $n}</sum>', '<sum>4</sum>'],
    ['//none', null],
  ])('XMLQUERY of %s', (query, value) => {
    const variables = [{ name: 'n', type: 'long', text: '1' }];
    expect(xmlQuery({ query, context: SHOP, variables }, DEFAULT_LIMITS)).toBe(value);
  });

  it('XMLPARSE tells a document from content', () => {
    expect(parseXml('a<b/>', { fragment: true }, DEFAULT_LIMITS)).toBe('a<b/>');
    expect(() => parseXml('<b/>a', {}, DEFAULT_LIMITS)).toThrow('outside the root');
  });
});
