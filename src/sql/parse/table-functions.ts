import type { Limits } from '../../core/limits.js';
import type { ExcelSpec, PathColumn, TextColumn, TextSpec } from '../../tables/specs.js';
import type { Expression, TableSource } from '../syntax.js';
import type { SqlText } from '../text.js';
import { parseExpression, parseValue } from './expression.js';
import { parseXQuery } from './special-forms.js';
import { Tokens } from './tokens.js';

/** Clauses by their keywords; each gives the fields that it sets. */
type Clauses<Fields> = Readonly<Record<string, () => Partial<Fields>>>;

/** Reads clauses in any order, each at most once. */
function clauses<Fields>(tokens: Tokens, known: Clauses<Fields>): Partial<Fields> {
  const fields: Partial<Fields> = {};
  for (;;) {
    const { at } = tokens;
    const words = Object.keys(known).find((phrase) => tokens.take(...phrase.split(' ')));
    if (!words) return fields;
    const set = known[words]!();
    if (Object.keys(set).some((field) => field in fields))
      throw tokens.text.error('syntax_error', `${words} is given twice.`, at);
    Object.assign(fields, set);
  }
}

function columnList<Item>(tokens: Tokens, column: (name: string) => Item): Item[] {
  tokens.expect('COLUMNS');
  return declarations(tokens, column);
}

function declarations<Item>(tokens: Tokens, column: (name: string) => Item): Item[] {
  const names = new Set<string>();
  return tokens.list(() => {
    const { at } = tokens;
    const name = tokens.anyName();
    if (names.has(name.toUpperCase()))
      throw tokens.text.error('invalid_query', `The column ${name} is declared twice.`, at);
    names.add(name.toUpperCase());
    return column(name);
  });
}

const errorsColumn = (tokens: Tokens, name: string): (PathColumn & { errors: true }) | undefined =>
  tokens.take('FOR', 'ERRORS') ? { name, type: 'json', errors: true } : undefined;

/** A column that tells of the row, and is not read from it. */
const rowColumn = (tokens: Tokens, name: string): PathColumn | undefined =>
  tokens.take('FOR', 'ORDINALITY') ? { name, type: 'integer', ordinality: true } : errorsColumn(tokens, name);

function gridColumn(tokens: Tokens, name: string, more: Clauses<TextColumn>): TextColumn {
  const ofRow = rowColumn(tokens, name);
  if (ofRow) return ofRow;
  const header = tokens.take('HEADER') ? { header: tokens.string() } : {};
  const type = tokens.writtenType();
  const shared = { FORMAT: () => ({ format: tokens.string() }), POSITION: () => ({ position: tokens.wholeNumber() }) };
  return { name, ...type, ...header, ...clauses<TextColumn>(tokens, { ...shared, ...more }) };
}

const headerClauses = (tokens: Tokens): Clauses<Pick<TextSpec, 'header' | 'skip'>> => ({
  HEADER: () => ({ header: tokens.peek().kind === 'number' ? tokens.wholeNumber() : true }),
  SKIP: () => ({ skip: tokens.wholeNumber() }),
});

/** A whole text as a list of columns, as READ's `types` gives it. */
export function parseTextColumns(text: SqlText, limits: Limits): TextColumn[] {
  const tokens = new Tokens(text, limits);
  const columns = declarations(tokens, (name) => gridColumn(tokens, name, {}));
  if (tokens.peek().kind !== 'end') throw tokens.unexpected('a comma');
  return columns;
}

function textTable(tokens: Tokens): TableSource {
  const input = parseValue(tokens);
  const selector = tokens.take('SELECTOR') ? { selector: tokens.string() } : {};
  const columns = columnList(tokens, (name) =>
    gridColumn(tokens, name, {
      WIDTH: () => ({ width: tokens.wholeNumber(), ...(tokens.take('NO', 'TRIM') && { noTrim: true }) }),
      SELECTOR: () => ({ selector: tokens.string(), position: tokens.wholeNumber() }),
    }),
  );
  const options = clauses<TextSpec>(tokens, {
    ...headerClauses(tokens),
    'NO ROW DELIMITER': () => ({ rowDelimiter: false }),
    'ROW DELIMITER': () => ({ rowDelimiter: tokens.string() }),
    DELIMITER: () => ({ delimiter: tokens.string() }),
    QUOTE: () => ({ quote: tokens.string() }),
    ESCAPE: () => ({ escape: tokens.string() }),
    'NO TRIM': () => ({ noTrim: true }),
  });
  return { kind: 'reader', input, spec: { kind: 'text', columns, ...selector, ...options } };
}

function excelTable(tokens: Tokens): TableSource {
  const input = parseValue(tokens);
  const area = clauses<ExcelSpec>(tokens, {
    SHEET: () => ({ sheet: tokens.peek().kind === 'number' ? tokens.wholeNumber() : tokens.string() }),
    RANGE: () => ({ range: tokens.string() }),
  });
  const columns = columnList<ExcelSpec['columns'][number]>(tokens, (name) =>
    tokens.take('FOR', 'ROW_ID') ? { name, type: 'integer', rowNumber: true } : gridColumn(tokens, name, {}),
  );
  return {
    kind: 'reader',
    input,
    spec: { kind: 'excel', columns, ...area, ...clauses(tokens, headerClauses(tokens)) },
  };
}

const pathClauses = (tokens: Tokens): Clauses<PathColumn> => ({
  PATH: () => ({ path: tokens.string() }),
  FORMAT: () => ({ format: tokens.string() }),
});

function jsonTable(tokens: Tokens): TableSource {
  const input = parseValue(tokens);
  tokens.expect(',');
  const path = tokens.string();
  const nullLeafOnMissing = tokens.take(',') && tokens.expectAny('TRUE', 'FALSE') === 'TRUE';
  const columns = columnList(
    tokens,
    (name) => rowColumn(tokens, name) ?? { name, ...tokens.writtenType(), ...clauses(tokens, pathClauses(tokens)) },
  );
  return { kind: 'reader', input, spec: { kind: 'json', path, nullLeafOnMissing, columns } };
}

function xmlTable(tokens: Tokens): TableSource {
  type Declared = PathColumn & { readonly fallback?: Expression };
  const { namespaces, query, passing } = parseXQuery(tokens);
  const known: Clauses<Declared> = { ...pathClauses(tokens), DEFAULT: () => ({ fallback: parseValue(tokens) }) };
  const declared: Declared[] = tokens.sees(')')
    ? [{ name: 'OBJECT_VALUE', type: 'xml', path: '.' }]
    : columnList(
        tokens,
        (name) => rowColumn(tokens, name) ?? { name, ...tokens.writtenType(), ...clauses(tokens, known) },
      );
  const columns = declared.map((column) => ({ ...column, fallback: undefined }));
  const defaults = declared.map(({ fallback }) => fallback);
  return { kind: 'xmltable', spec: { kind: 'xml', query, namespaces, columns }, passing, defaults };
}

function arrayTable(tokens: Tokens): TableSource {
  const rows = tokens.peek(1).key !== 'COLUMNS' && tokens.takeAny('ROW', 'ROWS') === 'ROWS';
  const input = parseExpression(tokens);
  const columns = columnList(tokens, (name) => errorsColumn(tokens, name) ?? { name, ...tokens.writtenType() });
  return { kind: 'arraytable', input, rows, columns };
}

/** Each reads what is between the parentheses. */
export const TABLE_FUNCTIONS: Readonly<Record<string, (tokens: Tokens) => TableSource>> = {
  TEXTTABLE: textTable,
  XMLTABLE: xmlTable,
  JSONTABLE: jsonTable,
  EXCELTABLE: excelTable,
  ARRAYTABLE: arrayTable,
};
