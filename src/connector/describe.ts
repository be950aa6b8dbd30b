// What `describe` prints: an object's columns, and the query that spells them out.
import type { PathTable } from '../engine/paths.js';
import { isGlob } from '../s3/glob.js';
import { sqlName } from '../sql/parse/tokens.js';
import type { ExcelSpec, TableSpec, TextColumn, TextSpec, XmlColumn } from '../tables/specs.js';
import type { Description } from './api.js';

function literal(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  const escaped = (mark: string): string =>
    mark === '\t' ? '\\t' : mark === '\\' ? '\\\\' : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return /\p{Cc}/u.test(text) ? `E${quoted.replace(/[\p{Cc}\\]/gu, escaped)}` : quoted;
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

/** Local files, Parquet and objects that are not all read alike have no one table function, so the path stays. */
function explicitQuery(path: string, { columns, lobs, specs }: PathTable): string {
  const functions = new Set(specs.flatMap((spec) => (spec ? [tableFunction(spec)] : [])));
  const [only] = functions;
  const { origin } = lobs[0]!.source;
  if (!only || functions.size > 1 || !origin)
    return `SELECT ${columns.map(({ name }) => sqlName(name)).join(', ')}\nFROM ${literal(path)}`;
  const isUrl = /^s3a?:\/\//.test(path);
  const key = isUrl ? path.split('/').slice(3).join('/') : path;
  const procedure = `get${only.startsWith('EXCELTABLE') ? '' : 'Text'}File${isGlob(key) ? 's' : ''}`;
  const args = `${isGlob(key) ? 'pattern' : 'name'}=>${literal(key)}${isUrl ? `, bucket=>${literal(origin.bucket)}` : ''}`;
  return `SELECT t.*\nFROM (EXEC ${procedure}(${args})) AS f,\n  ${only} AS t`;
}

const DELIMITED: Readonly<Record<string, string>> = { '\t': 'tsv' };

export function describeTable(path: string, table: PathTable): Omit<Description, 'warnings'> {
  const { format, sheets, spec } = table.profiles.find((profile) => profile.spec) ?? table.profiles[0]!;
  const named = spec?.kind === 'text' ? (DELIMITED[spec.delimiter ?? ','] ?? 'csv') : format;
  return { key: path, format: named, sheets, columns: table.columns, sql: explicitQuery(path, table) };
}
