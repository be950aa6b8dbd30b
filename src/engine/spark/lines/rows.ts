// The SQL of a table whose objects are read by lines: the plain ones by the executors, and the odd ones here.
import { MAX_DIGITS, tooManyDigits, widerSize, type DecimalSize } from '../../../core/decimal.js';
import type { S3RowsError, Warning } from '../../../core/errors.js';
import type { Column, Value } from '../../../core/types.js';
import type { StagedScan } from '../../../dialects/dialect.js';
import { capped, isDecimal, sizeOfValue } from '../../../dialects/sizes.js';
import { typeName } from '../../../dialects/spark/text.js';
import { fileName } from '../../../tables/input/file-name.js';
import { refusal } from '../errors.js';
import type { SparkStatement } from '../statement.js';
import { tableOf } from '../values.js';
import { groupsOf, isHeading, isPlainRow, MOST_ODD_LINES, parsedLines, type Findings } from './check.js';
import { plainRoom } from './forms.js';
import type { LineObject, OddRow, Sizes } from './object.js';

const LEAST_SIZE: DecimalSize = { precision: 1, scale: 0 };

export function tooManyOddLines({ odd }: Findings): S3RowsError {
  const [[object, { lines }] = [undefined, { lines: [] }]] = [...odd].sort(
    (a, b) => b[1].lines.length - a[1].lines.length,
  );
  const key = object?.lob.source.key;
  const line = lines.at(-1)?.line;
  const example = line === undefined ? '' : `, such as line ${line} of ${fileName(key)}`;
  const advice = "Give the columns a type and a FORMAT with READ's option types, or use the engine duckdb.";
  return refusal(
    `more than ${MOST_ODD_LINES} lines that are bad or not plainly written${example}`,
    { key, line },
    advice,
  );
}

/** The room that the decimals of some rows need, beside `sizes`. */
export function widened(columns: readonly Column[], sizes: Sizes, rows: readonly (readonly Value[])[]): Sizes {
  return columns.map(({ name, type }, index) => {
    if (!isDecimal(type)) return undefined;
    const size = rows.reduce((all, row) => widerSize(all, sizeOfValue(row[index] ?? null)), sizes[index] ?? LEAST_SIZE);
    if (size.precision > MAX_DIGITS) throw tooManyDigits(`Column ${name}`);
    return size;
  });
}

interface Settled {
  readonly findings: Findings;
  readonly rows: readonly (OddRow & { readonly run: number })[];
  /** The sizes under which the lines were checked. */
  readonly checked: Sizes;
}

/** Checks the lines, and again while many are odd only because their decimals need more room. */
async function settle(
  statement: SparkStatement,
  objects: readonly LineObject[],
  columns: readonly Column[],
  checked: Sizes,
): Promise<Settled> {
  const { session, signal, warn } = statement.workspace.context;
  const findings = await statement.lineChecks.find(objects, checked);
  const warnings: Warning[] = [];
  const context = { limits: session.limits, signal, warn: (warning: Warning) => void warnings.push(warning) };
  const rows: (OddRow & { run: number })[] = [];
  for (const [object, odd] of findings.odd) {
    if (odd.lines.length === 0) continue;
    for (const row of await object.rowsOf(odd, context)) rows.push({ ...row, run: object.run });
  }
  if (findings.isComplete) {
    warnings.forEach(warn);
    return { findings, rows, checked };
  }
  const wider = widened(
    columns,
    checked,
    rows.map(({ values }) => values),
  );
  if (JSON.stringify(wider) === JSON.stringify(checked)) throw tooManyOddLines(findings);
  return settle(statement, objects, columns, wider);
}

function oddTable(columns: readonly Column[], sizes: Sizes, rows: Settled['rows']): string {
  const types = Object.fromEntries(columns.map(({ type }, index) => [`v${index}`, type]));
  const placed = rows.map(({ run, at, values }) => [run, at.split, at.pos, ...values]);
  return tableOf({ run: 'integer', split: 'long', pos: 'long', ...types }, placed, [
    undefined,
    undefined,
    undefined,
    ...sizes,
  ]);
}

/** A SELECT of `run`, `place` and the columns. `seen` is the room of the decimals that are known to be there. */
export async function stageLines(
  statement: SparkStatement,
  objects: readonly LineObject[],
  columns: readonly (Column & { readonly ordinality?: boolean })[],
  seen: Sizes,
): Promise<Pick<StagedScan, 'sql' | 'sizes'>> {
  const { findings, rows, checked } = await settle(statement, objects, columns, widened(columns, seen, []));
  const needed = widened(
    columns,
    checked,
    rows.map(({ values }) => values),
  );
  const sizes = needed.map((size, index) => size && capped(widerSize(size, plainRoom(checked[index]))));
  const parts = rows.length > 0 || objects.length === 0 ? [oddTable(columns, sizes, rows)] : [];
  for (const group of groupsOf(objects, checked, sizes)) {
    const { shape } = group;
    const hasOdd = group.objects.some((object) => findings.odd.has(object));
    const filter = `NOT (${isHeading(shape)})${hasOdd ? ` AND ${isPlainRow(statement, shape)}` : ''}`;
    const values = columns.map(
      ({ type }, index) => `CAST(${shape.values[index]} AS ${typeName(type, sizes[index])}) AS v${index}`,
    );
    parts.push(
      `SELECT ${['run, split, pos', ...values].join(', ')} FROM (${await parsedLines(statement, group)}) WHERE ${filter}`,
    );
  }
  const list = columns.map(({ ordinality }, index) =>
    ordinality ? `row_number() OVER (PARTITION BY run ORDER BY split, pos) AS v${index}` : `v${index}`,
  );
  const sql = `SELECT ${['run, struct(split, pos) AS place', ...list].join(', ')} FROM (${parts.join(' UNION ALL ')})`;
  return { sql, sizes };
}
