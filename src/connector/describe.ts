// What `describe` prints: an object's columns, and the query that spells them out.
import type { Column } from '../core/types.js';
import { bucketAndKey } from '../engine/paths/listing.js';
import { READ_OPTIONS, type Read } from '../engine/paths/options.js';
import type { PathTable } from '../engine/paths/table.js';
import { isGlob } from '../s3/glob.js';
import { sqlName, sqlString } from '../sql/parse/tokens.js';
import type { Profile } from '../tables/infer/index.js';
import { tableSpecFor } from '../tables/infer/merge.js';
import type { ExcelSpec, TableSpec, TextColumn, TextSpec, XmlColumn } from '../tables/specs.js';
import { isTextTableSpec } from '../tables/text/check.js';
import type { Description } from './api.js';

function literal(text: string): string {
  if (!/\p{Cc}/u.test(text)) return sqlString(text);
  const quoted = `'${text.replaceAll("'", "''")}'`;
  const escaped = (mark: string): string =>
    mark === '\t' ? '\\t' : mark === '\\' ? '\\\\' : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `E${quoted.replace(/[\p{Cc}\\]/gu, escaped)}`;
}

const clause = (keyword: string, value: string | number | undefined): string =>
  value === undefined ? '' : ` ${keyword} ${typeof value === 'string' ? literal(value) : value}`;

function column({ name, type, header, format, position, path }: TextColumn & XmlColumn): string {
  const place = clause('POSITION', position) + clause('PATH', path === name ? undefined : path);
  return `${sqlName(name)}${clause('HEADER', header === name ? undefined : header)} ${type}${clause('FORMAT', format)}${place}`;
}

const headerClauses = ({ header, skip }: TextSpec | ExcelSpec): string =>
  (header === true ? ' HEADER' : clause('HEADER', header)) + clause('SKIP', skip);

function tableFunction(spec: TableSpec): string {
  const columns = ` COLUMNS\n    ${spec.columns.map(column).join(',\n    ')}\n `;
  switch (spec.kind) {
    case 'text':
      return `TEXTTABLE(f.file${columns}${clause('DELIMITER', spec.delimiter)}${clause('QUOTE', spec.quote)}${headerClauses(spec)})`;
    case 'excel':
      return `EXCELTABLE(f.file${clause('SHEET', spec.sheet)}${clause('RANGE', spec.range)}${columns}${headerClauses(spec)})`;
    case 'json':
      return `JSONTABLE(f.file, ${literal(spec.path)}, ${spec.nullLeafOnMissing ?? false}${columns})`;
    case 'xml': {
      const namespaces = Object.entries(spec.namespaces ?? {}).map(([prefix, uri]) =>
        prefix ? `${literal(uri)} AS ${sqlName(prefix)}` : `DEFAULT ${literal(uri)}`,
      );
      const declared = namespaces.length > 0 ? `XMLNAMESPACES(${namespaces.join(', ')}), ` : '';
      return `XMLTABLE(${declared}${literal(spec.query)} PASSING XMLPARSE(${spec.fragment ? 'CONTENT' : 'DOCUMENT'} f.file)${columns})`;
    }
  }
}

function optionValue(value: unknown): string {
  if (Array.isArray(value)) return `(${value.map(optionValue).join(', ')})`;
  return typeof value === 'string' ? literal(value) : String(value);
}

/** The path as a FROM item. A secret is left as a parameter. */
function readCall({ path, given }: Read): string {
  const options = Object.entries(given).map(([name, value]) => {
    const isSecret = READ_OPTIONS.shape[name as 'secretkey'].meta()?.format === 'password';
    return `, ${name}=>${isSecret ? '?' : optionValue(value)}`;
  });
  return options.length > 0 ? `READ(${literal(path)}${options.join('')})` : literal(path);
}

/** Whether a table function can say all that a spec does. */
function isExpressible(spec: TableSpec): boolean {
  if (spec.columns.some(({ nulls, currency, unwrap }) => nulls ?? currency ?? unwrap)) return false;
  return spec.kind !== 'text' || isTextTableSpec(spec);
}

/** The one table function that reads every object as the path does, if there is one. */
function tableFunctionOf({ read, listing, columns, files }: PathTable): string | undefined {
  const shown = columns.filter(({ hidden }) => !hidden);
  const merged = shown.flatMap((each) => (each.source === 'file' ? [each.merged] : []));
  const hasOptions = Object.keys(read.given).some((name) => name !== 'sheet') || read.layout.sheet === '*';
  if (listing.kind === 'folder' || hasOptions || !listing.lobs[0]?.source.origin) return undefined;
  const specs = files.flatMap(({ profile }, file) => tableSpecFor(profile, file, merged) ?? []);
  const [only, ...others] = new Set(specs.map(tableFunction));
  return others.length === 0 && specs.every(isExpressible) ? only : undefined;
}

function explicitQuery(table: PathTable, columns: readonly Column[]): string {
  const only = tableFunctionOf(table);
  if (!only) return `SELECT ${columns.map(({ name }) => sqlName(name)).join(', ')}\nFROM ${readCall(table.read)}`;
  const { bucket, key } = bucketAndKey(table.read.path);
  const procedure = `get${only.startsWith('EXCELTABLE') ? '' : 'Text'}File${isGlob(key) ? 's' : ''}`;
  const args = `${isGlob(key) ? 'pattern' : 'name'}=>${literal(key)}${bucket ? `, bucket=>${literal(bucket)}` : ''}`;
  return `SELECT t.*\nFROM (EXEC ${procedure}(${args})) AS f,\n  ${only} AS t`;
}

/** A file's contents may prove to be delimited text whatever it was taken for. */
function formatOf({ format, spec }: Profile): string {
  if (spec?.kind !== 'text' || (format !== 'csv' && format !== 'excel')) return format;
  return (spec as TextSpec).delimiter === '\t' ? 'tsv' : 'csv';
}

export function describeTable(path: string, table: PathTable): Omit<Description, 'warnings'> {
  const layout = table.files.map((file) => file.layout).find(({ spec }) => spec)!;
  const columns = table.columns.filter(({ hidden }) => !hidden).map(({ name, type }) => ({ name, type }));
  return { key: path, format: formatOf(layout), sheets: layout.sheets, columns, sql: explicitQuery(table, columns) };
}
