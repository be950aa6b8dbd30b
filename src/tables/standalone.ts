// The table functions without SQL.
import type { Lob } from '../core/lob.js';
import { checkSpec, readTable } from './readers.js';
import type { ColumnSpec, ExcelSpec, JsonSpec, TableSpec, TextSpec, XmlSpec } from './specs.js';
import type { Columns, RowOf } from './standalone/columns.js';
import { inputLob, type TableInput } from './standalone/input.js';
import { tableRows, type TableOptions, type TableRows } from './standalone/rows.js';

export type { ColumnDefinition, Columns, RowOf, TypeName } from './standalone/columns.js';
export type { TableInput } from './standalone/input.js';
export type { TableOptions, TableRows } from './standalone/rows.js';

/** The clauses that only READ has. */
type Inferred = 'aligned' | 'comment' | 'gutters' | 'log' | 'rowNames' | 'trailer';

type ColumnsOf<Spec extends TableSpec> = Columns<Omit<Spec['columns'][number], keyof ColumnSpec>>;

type OptionsOf<Spec extends TableSpec, C> = Omit<Spec, 'kind' | 'columns' | 'header' | 'noInput' | Inferred> &
  TableOptions & {
    readonly columns: C;
    /** The encoding of the input's bytes, such as `Shift_JIS`. It is worked out when left out. */
    readonly encoding?: string;
  };

interface HeaderOption {
  /** `true` finds the header, below any titles; a number is its line or row. Columns then match it by name. */
  readonly header?: boolean | number;
}

/** TEXTTABLE's clauses. */
export type TextTableOptions<C = ColumnsOf<TextSpec>> = OptionsOf<TextSpec, C> & HeaderOption;
/** EXCELTABLE's clauses. */
export type ExcelTableOptions<C = ColumnsOf<ExcelSpec>> = OptionsOf<ExcelSpec, C> & HeaderOption;
/** XMLTABLE's clauses. */
export type XmlTableOptions<C = ColumnsOf<XmlSpec>> = OptionsOf<XmlSpec, C>;
/** JSONTABLE's clauses. */
export type JsonTableOptions<C = ColumnsOf<JsonSpec>> = OptionsOf<JsonSpec, C>;

function table<Row>(
  kind: TableSpec['kind'],
  input: TableInput,
  options: TableOptions & { readonly encoding?: string },
): TableRows<Row> {
  // One LOB for all iterations, so that a second one over a stream fails and does not come out empty.
  const lob: Promise<Lob | null> = inputLob(input, options?.encoding);
  // A failure is the iteration's to throw, however late that starts.
  lob.catch(() => {});
  return tableRows(options, async (context) => {
    const spec = (await import('./standalone/options.js')).specOf(kind, options);
    await checkSpec(spec);
    const file = await lob;
    return { columns: spec.columns, batches: file ? readTable(file, spec, context) : [] };
  });
}

/**
 * The rows of delimited or fixed-width text, as TEXTTABLE reads them.
 *
 * @example
 * const file = s3.getTextFile({ name: 'g2.txt' });
 * for await (const row of textTable(file, { header: true, columns: { e1: 'integer', e2: 'string' } })) use(row.e1);
 */
export function textTable<const C extends ColumnsOf<TextSpec>>(
  input: TableInput,
  options: TextTableOptions<C>,
): TableRows<RowOf<C>> {
  return table('text', input, options);
}

/**
 * The rows of an XML document, as XMLTABLE reads them.
 *
 * @example
 * await xmlTable(xml, { query: '/orders/order', columns: { id: { type: 'integer', path: '@id' } } }).toArray();
 */
export function xmlTable<const C extends ColumnsOf<XmlSpec>>(
  input: TableInput,
  options: XmlTableOptions<C>,
): TableRows<RowOf<C>> {
  return table('xml', input, options);
}

/**
 * The rows of JSON or JSON Lines, as JSONTABLE reads them.
 *
 * @example
 * await jsonTable(json, { path: '$.orders[*]', columns: { id: 'long', total: 'bigdecimal' } }).toArray();
 */
export function jsonTable<const C extends ColumnsOf<JsonSpec>>(
  input: TableInput,
  options: JsonTableOptions<C>,
): TableRows<RowOf<C>> {
  return table('json', input, options);
}

/**
 * The rows of a workbook's sheet, as EXCELTABLE reads them.
 *
 * @example
 * await excelTable(bytes, { sheet: 'Q1', header: true, columns: { day: 'date', total: 'bigdecimal' } }).toArray();
 */
export function excelTable<const C extends ColumnsOf<ExcelSpec>>(
  input: TableInput,
  options: ExcelTableOptions<C>,
): TableRows<RowOf<C>> {
  return table('excel', input, options);
}
