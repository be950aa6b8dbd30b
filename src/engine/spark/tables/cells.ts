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
import { isProved, sightings, withNextReading, type Sighting } from './readings.js';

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

/** Spark sorts all the rows to find the least of a struct, unless an aggregate of this kind stands beside it. */
export const UNSORTED = 'collect_set(CAST(NULL AS INT)) AS nothing';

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

/** It gives a finding for each text that has rows. */
function runCheck({ session }: SparkStatement, { group }: Inputs, cells: Cells): Promise<Finding[]> {
  const { sql, columns, faults, more = {} } = cells;
  const cause = (number: number, text: string): string =>
    `named_struct('number', ${number}, 'text', left(${text}, ${LONGEST_SHOWN}))`;
  const causes = faults.map(({ when }, number) => `WHEN ${when} THEN ${cause(number, "''")}`);
  const aggregates = Object.entries(more).map(([name, aggregate]) => `${aggregate} AS ${name}`);
  columns.forEach((column, index) => {
    const odd = oddCell(column, `t${index}`);
    if (odd) causes.push(`WHEN ${odd} IS NOT NULL THEN ${cause(faults.length + index, odd)}`);
    for (const [name, condition] of Object.entries(column.reading ? sightings(column, `t${index}`) : {}))
      aggregates.push(`${firstWhere(condition, `split, line, t${index} AS text`)} AS ${name}${index}`);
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
    `SELECT any_value(${group}) AS run, ${[problem, UNSORTED, ...aggregates].join(', ')} FROM (${rows}) GROUP BY ${group} + 0`,
  );
}

/** The cells, with the readings that their columns turned out to need, and what the check found. */
export interface Checked {
  readonly cells: Cells;
  readonly findings: readonly Finding[];
}

/** Runs the checking job, and again for each reading that an odd cell suggests. */
export async function checkCells(statement: SparkStatement, inputs: Inputs, cells: Cells): Promise<Checked> {
  const findings = await runCheck(statement, inputs, cells);
  const { number = -1, text = '' } = firstProblem(findings)?.cause ?? {};
  // A number in JSON has a decimal point whatever its column's strings have.
  const columns =
    inputs.lobs && cells.unit === 'line' && withNextReading(cells.columns, number - cells.faults.length, text);
  return columns ? checkCells(statement, inputs, { ...cells, columns }) : { cells, findings };
}

/** An aggregate for the least of some columns among the rows that meet a condition. */
export const firstWhere = (condition: string, columns: string): string =>
  `min(IF(${condition}, struct(${columns}), NULL))`;

export const firstProblem = (findings: readonly Finding[]): Problem | undefined =>
  findings.flatMap(({ problem }) => problem ?? []).sort((a, b) => a.run - b.run)[0];

/** Shows one cell to our own reader, which warns or fails as it would in a file. Gives the refusal of that cell. */
function judge(
  { workspace }: SparkStatement,
  inputs: Inputs,
  cells: Cells,
  run: number,
  index: number,
  sighting: Sighting,
  warns = false,
): S3RowsError {
  const { text } = sighting;
  const origin = { key: inputs.lobs?.get(run)?.source.key, unit: cells.unit };
  const line = lineOf(cells, run, sighting);
  const declared = cells.columns[index]!;
  const column = { ...declared, type: leafType(declared.type), reading: undefined };
  // JSON's 1.5E+11 is a whole number, though a spreadsheet's is not.
  const cell = cells.unit === 'row' && /^-?\d\.\d+E\+\d+$/.test(text) ? ({ kind: 'number', text } as const) : text;
  const { session, warn } = workspace.context;
  new RowConverter([column], origin, { limits: session.limits, warn: warns ? warn : () => {} }).push({
    line,
    cells: [cell],
  });
  const { where, place } = locate(origin, line);
  const advice = 'Give the column a FORMAT of digits and separators, or use the engine duckdb.';
  return refusal(
    `the notation of ${quoted(text)} in column ${column.name} (${where})`,
    { ...place, column: column.name, value: text },
    advice,
  );
}

export const lineOf = (cells: Cells, run: number, { split, line }: Omit<Sighting, 'text'>): number =>
  line + (cells.linesBefore?.(run, split) ?? 0);

/** Throws for the first problem, and for a reading that a text does not prove. */
function accept(statement: SparkStatement, inputs: Inputs, { cells, findings }: Checked): void {
  const problem = firstProblem(findings);
  if (problem) {
    const { run, cause } = problem;
    const { where, place } = locate(
      { key: inputs.lobs?.get(run)?.source.key, unit: cells.unit },
      lineOf(cells, run, problem),
    );
    const sighting = { ...problem, text: cause.text ?? '' };
    throw (
      cells.faults[cause.number]?.error(where, place) ??
      judge(statement, inputs, cells, run, cause.number - cells.faults.length, sighting)
    );
  }
  for (const finding of findings) {
    cells.columns.forEach((_, index) => {
      const [doubt, proof] = [finding[`doubt${index}`], finding[`proof${index}`]] as (Sighting | undefined)[];
      if (!isProved(doubt, proof)) throw judge(statement, inputs, cells, finding.run, index, doubt!);
      if (proof) judge(statement, inputs, cells, finding.run, index, proof, true);
    });
  }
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
  checked: Checked,
): Pick<StagedScan, 'sql' | 'sizes'> {
  accept(statement, inputs, checked);
  const { cells, findings } = checked;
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
