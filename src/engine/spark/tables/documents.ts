// What the readers of whole texts share.
import { quoted } from '../../../core/errors.js';
import type { Batch } from '../../../core/types.js';
import type { StagedScan } from '../../../dialects/dialect.js';
import { finds, regexFor, string } from '../../../dialects/spark/text.js';
import { fileName } from '../../../tables/input/file-name.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import { tableOf } from '../values.js';
import { checkCells, firstWhere, refused, UNSORTED, valuesOf, type Cells, type Fault } from './cells.js';

/** The text with each kind of line end as LF. */
export const withNewlines = (text: string, lineEnds: string): string =>
  `IF(contains(${text}, ${string('\r')}), regexp_replace(${text}, ${string(lineEnds)}, ${string('\n')}), ${text})`;

/** Control characters mark another encoding or a binary format, which only our own readers tell apart. */
export function encodingFaults(delimiters = ''): Fault[] {
  const allowed = `[^${regexFor(`\t${delimiters}`)}]`;
  return [
    refused('NOT is_valid_utf8(text)', 'is not UTF-8, or is packed and not named .gz'),
    refused(
      finds('text', `[\\x00-\\x08\\x0e-\\x1f${delimiters && `&&${allowed}`}]`),
      'holds control characters, or bytes that are not of its encoding',
    ),
  ];
}

/** A job over `texts`, a SELECT of `run` and `text`. It gives `aggregates` for each text, or for each value of `by` in one. */
export async function survey<Row>(
  { session }: SparkStatement,
  { lobs, group }: Inputs,
  texts: string,
  faults: readonly Fault[],
  aggregates: readonly string[] = [],
  by: readonly string[] = [],
): Promise<(Row & { readonly run: number })[]> {
  const cause = `CASE ${faults.map(({ when }, number) => `WHEN ${when} THEN ${number}`).join(' ')} END`;
  const list = [
    `any_value(${group}) AS run`,
    `${firstWhere('cause IS NOT NULL', 'cause')}.cause AS cause`,
    UNSORTED,
    ...by,
    ...aggregates,
  ];
  const sql = `SELECT ${list.join(', ')} FROM (SELECT *, ${cause} AS cause FROM (${texts})) GROUP BY ${[`${group} + 0`, ...by].join(', ')}`;
  const rows = (await session.records<Row & { run: number; cause?: number }>(sql)).sort((a, b) => a.run - b.run);
  const faulty = rows.find((row) => row.cause !== undefined);
  const key = faulty && lobs?.get(faulty.run)?.source.key;
  if (faulty) throw faults[faulty.cause!]!.error(fileName(key), { key });
  // Spark leaves out a file that it takes for hidden or for another, and says nothing.
  const seen = new Set(rows.map(({ run }) => run));
  for (const [run, { source }] of lobs ?? [])
    if (!seen.has(run)) throw refusal(`${fileName(source.key)}, in which Spark finds no text`, { key: source.key });
  return rows;
}

/** Checks the cells of XML or JSON, and gives the SQL of their values. A path that finds nothing may be misspelled. */
export async function documentValues(
  statement: SparkStatement,
  inputs: Inputs,
  rowPath: string,
  { sql, columns, faults }: Pick<Cells, 'sql' | 'columns' | 'faults'>,
): Promise<Pick<StagedScan, 'sql' | 'sizes'>> {
  const numbered = `SELECT *, row_number() OVER (PARTITION BY run ORDER BY split, pos) AS line FROM (${sql})`;
  const more = Object.fromEntries(columns.map((_, index) => [`count${index}`, `count(t${index})`]));
  const cells: Cells = { sql: numbered, columns, faults, unit: 'row', more };
  const checked = await checkCells(statement, inputs, cells);
  const values = valuesOf(statement, inputs, checked);
  const byRun = new Map(checked.findings.map((finding) => [finding.run, finding]));
  const { warn } = statement.workspace.context;
  for (const [run, { source }] of inputs.lobs ?? []) {
    const ending = `in ${fileName(source.key)}. If it should have, check its spelling, case and namespace.`;
    const finding = byRun.get(run);
    if (!finding) warn({ code: 'no_rows', detail: `${quoted(rowPath)} found no rows ${ending}` });
    for (const [index, { name, ordinality }] of columns.entries())
      if (!ordinality && finding?.[`count${index}`] === 0)
        warn({ code: 'missing_column', detail: `Column ${name} found nothing ${ending}` });
  }
  return values;
}

/** Each text as one value. `others` are the runs that have none to read, each with its value. */
export async function stageContents(
  statement: SparkStatement,
  inputs: Inputs,
  others: Batch,
): Promise<Pick<StagedScan, 'sql' | 'sizes'>> {
  const texts = await inputs.whole();
  await survey(statement, inputs, texts, encodingFaults());
  const all = `${texts} UNION ALL ${tableOf({ run: 'integer', text: 'string' }, others)}`;
  return { sql: `SELECT run, 0 AS place, text AS v0 FROM (${all})`, sizes: [] };
}
