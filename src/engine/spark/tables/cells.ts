// From cells to values: the checking job that proves every cell readable, and the SQL that then reads them.
import { MAX_DIGITS, tooManyDigits, type DecimalSize } from '../../../core/decimal.js';
import { quoted, type S3RowsError, type ErrorPlace } from '../../../core/errors.js';
import { isArrayType, leafType } from '../../../core/types.js';
import type { StagedScan } from '../../../dialects/dialect.js';
import { isDecimal } from '../../../dialects/sizes.js';
import { scaleOf, wholeDigitsOf } from '../../../dialects/spark/numbers.js';
import { matches, string } from '../../../dialects/spark/text.js';
import { locate, type RowOrigin } from '../../../tables/cells/cell.js';
import { RowConverter } from '../../../tables/cells/row-converter.js';
import type { ColumnSpec } from '../../../tables/specs.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import { notationOf } from './notations.js';

/** Something about a row that ends the query. */
export interface Fault {
  readonly when: string;
  error(where: string, place: ErrorPlace): S3RowsError;
}

/** A table before its cells are converted. */
export interface Cells {
  /**
   * A SELECT of `run`; `split` and `pos`, which order its rows; `line`, which counts from the start of the split; and
   * for each column the text, or array of texts, `t0`, `t1`, ... Blanks have been dropped as by {@link bare}.
   */
  readonly sql: string;
  readonly columns: readonly ColumnSpec[];
  readonly unit: RowOrigin['unit'];
  readonly faults: readonly Fault[];
  /** More aggregates for the checking job, by name. */
  readonly more?: Readonly<Record<string, string>>;
  /** The lines of a text before one of its splits. */
  linesBefore?(run: number, split: number): number;
}

/** The first row of a text that has a fault or, past the faults, a cell of an odd form. */
interface Problem {
  readonly run: number;
  readonly split: number;
  readonly line: number;
  readonly cause: { readonly number: number; readonly text?: string };
}

export interface Finding {
  readonly run: number;
  readonly problem?: Problem;
  readonly [aggregate: string]: unknown;
}

const LONGEST_SHOWN = 2001;

export const refused = (when: string, subject: string): Fault => ({
  when,
  error: (where, place) => refusal(`${where}, which ${subject}`, place),
});

/** A cell as its column's reader sees it: unless the column is of text, without blanks, and null when nothing is left. */
export function bare(column: ColumnSpec, text: string): string {
  if (!notationOf(column)) return text;
  return `nullif(${leafType(column.type) === 'char' ? text : `btrim(${text}, ${string(' \t\r\n')})`}, '')`;
}

/** A column's first cell of an odd form, or null. */
function oddCell(column: ColumnSpec, cell: string): string | undefined {
  const notation = notationOf(column);
  if (!notation) return undefined;
  const isOdd = (text: string): string =>
    `NOT ${matches(text, notation.regex)}` +
    (isDecimal(column.type) ? '' : ` OR ${text} IS NOT NULL AND (${notation.value(notation.plain(text))}) IS NULL`);
  return isArrayType(column.type) ? `get(filter(${cell}, x -> ${isOdd('x')}), 0)` : `IF(${isOdd(cell)}, ${cell}, NULL)`;
}

/** Runs the checking job. It gives a finding for each text that has rows. */
export function checkCells({ session }: SparkStatement, { group }: Inputs, cells: Cells): Promise<Finding[]> {
  const { sql, columns, faults, more = {} } = cells;
  const cause = (number: number, text: string): string =>
    `named_struct('number', ${number}, 'text', left(${text}, ${LONGEST_SHOWN}))`;
  const causes = faults.map(({ when }, number) => `WHEN ${when} THEN ${cause(number, "''")}`);
  const aggregates = Object.entries(more).map(([name, aggregate]) => `${aggregate} AS ${name}`);
  columns.forEach((column, index) => {
    const odd = oddCell(column, `t${index}`);
    if (odd) causes.push(`WHEN ${odd} IS NOT NULL THEN ${cause(faults.length + index, odd)}`);
    if (!isDecimal(column.type)) return;
    for (const [name, measure] of Object.entries({ scale: scaleOf, whole: wholeDigitsOf })) {
      const of = (text: string): string => measure(notationOf(column)!.plain(text));
      const most = isArrayType(column.type) ? `array_max(transform(t${index}, x -> ${of('x')}))` : of(`t${index}`);
      aggregates.push(`max(IF(cause IS NULL, ${most}, NULL)) AS ${name}${index}`);
    }
  });
  const rows = `SELECT *, CASE ${causes.join(' ')} WHEN false THEN ${cause(0, "''")} END AS cause FROM (${sql})`;
  const problem = `${firstWhere('cause IS NOT NULL', 'run, split, pos, line, cause')} AS problem`;
  return session.records(
    `SELECT any_value(${group}) AS run, ${[problem, ...aggregates].join(', ')} FROM (${rows}) GROUP BY ${group} + 0`,
  );
}

/** An aggregate for the least of some columns among the rows that meet a condition. */
export const firstWhere = (condition: string, columns: string): string =>
  `min(IF(${condition}, struct(${columns}), NULL))`;

export const firstProblem = (findings: readonly Finding[]): Problem | undefined =>
  findings.flatMap(({ problem }) => problem ?? []).sort((a, b) => a.run - b.run)[0];

/** Our own reader judges an odd cell: it is either an error on any engine, or a notation that only our readers know. */
function errorFor(
  { workspace }: SparkStatement,
  inputs: Inputs,
  cells: Cells,
  { run, split, line: within, cause }: Problem,
): unknown {
  const origin = { key: inputs.lobs?.get(run)?.source.key, unit: cells.unit };
  const line = within + (cells.linesBefore?.(run, split) ?? 0);
  const { where, place } = locate(origin, line);
  const { number, text = '' } = cause;
  const fault = cells.faults[number];
  if (fault) return fault.error(where, place);
  const declared = cells.columns[number - cells.faults.length]!;
  const column = { ...declared, type: leafType(declared.type) };
  // JSON's 1.5E+11 is a whole number, though a spreadsheet's is not.
  const cell = cells.unit === 'row' && /^-?\d\.\d+E\+\d+$/.test(text) ? ({ kind: 'number', text } as const) : text;
  try {
    new RowConverter([column], origin, { limits: workspace.context.session.limits, warn() {} }).push({
      line,
      cells: [cell],
    });
  } catch (error) {
    return error;
  }
  const advice = 'Give the column a FORMAT of digits and separators, or use the engine duckdb.';
  return refusal(
    `the notation of ${quoted(text)} in column ${column.name} (${where})`,
    { ...place, column: column.name, value: text },
    advice,
  );
}

function sizeOf({ name, type }: ColumnSpec, index: number, findings: readonly Finding[]): DecimalSize | undefined {
  if (!isDecimal(type)) return undefined;
  const most = (aggregate: string): number =>
    findings.reduce((all, found) => Math.max(all, Number(found[aggregate + index] ?? 0)), 0);
  const scale = leafType(type) === 'biginteger' ? 0 : most('scale');
  const precision = Math.max(1, most('whole') + scale);
  if (precision > MAX_DIGITS || scale >= MAX_DIGITS) throw tooManyDigits(`Column ${name}`);
  return { precision, scale };
}

/** The SQL of a table's values, unless the check has found a problem. */
export function valuesOf(
  statement: SparkStatement,
  inputs: Inputs,
  cells: Cells,
  findings: readonly Finding[],
): Pick<StagedScan, 'sql' | 'sizes'> {
  const problem = firstProblem(findings);
  if (problem) throw errorFor(statement, inputs, cells, problem);
  const sizes = cells.columns.map((column, index) => sizeOf(column, index, findings));
  const values = cells.columns.map((column, index) => {
    const notation = notationOf(column);
    if (column.ordinality) return 'row_number() OVER (PARTITION BY run ORDER BY split, pos)';
    if (!notation) return `t${index}`;
    const of = (text: string): string => notation.value(notation.plain(text), sizes[index]);
    return isArrayType(column.type) ? `transform(t${index}, x -> ${of('x')})` : of(`t${index}`);
  });
  const list = values.map((value, index) => `${value} AS v${index}`).join(', ');
  return { sql: `SELECT run, struct(split, pos) AS place, ${list} FROM (${cells.sql})`, sizes };
}
