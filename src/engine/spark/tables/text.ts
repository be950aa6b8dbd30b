// TEXTTABLE in any form, with a job for the layouts and another for the cells.
// Objects are read by lines, in splits; one whose records are not its lines is read whole, by one task.
import { S3RowsError } from '../../../core/errors.js';
import { isArrayType } from '../../../core/types.js';
import { allMatches, finds, matches, regexFor, string } from '../../../dialects/spark/text.js';
import { keepsFaults, type TextColumn, type TextSpec } from '../../../tables/specs.js';
import { cellText } from '../../../tables/cells/cell.js';
import { isFixedWidth } from '../../../tables/text/check.js';
import { spansOf } from '../../../tables/text/fixed-width.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import {
  bare,
  checkCells,
  firstProblem,
  firstWhere,
  lineOf,
  refused,
  valuesOf,
  type Cells,
  type Checked,
} from './cells.js';
import { withNewlines } from './documents.js';
import { isReadByLines, stagePlainText } from './plain-text.js';
import type { SparkReader } from './readers.js';
import { BLANKS, cellOf, regexesFor, type FieldRegexes } from './text-fields.js';
import { layoutsOf, lineEndOf, type TextLayout } from './text-layout.js';

type Layouts = ReadonlyMap<number, TextLayout>;
type Table = Pick<Cells, 'sql' | 'faults' | 'more'>;

/** The first short or long row of a text. */
type Ragged = { readonly split: number; readonly line: number; readonly width: number } | undefined;

const NO_CELLS = 2 ** 31 - 1;

/** SQL for something that may differ from one text to the next. */
function byRun(layouts: Layouts, of: (layout: TextLayout) => string | number, absent: string | number): string {
  const values = [...new Set([...layouts.values()].map(of))];
  const literal = (value: string | number): string => (typeof value === 'string' ? string(value) : String(value));
  if (values.length <= 1) return literal(values[0] ?? absent);
  const choices: number[] = [];
  for (const [run, layout] of layouts) choices[run] = values.indexOf(of(layout));
  return `array(${values.map(literal).join(', ')})[from_json('${JSON.stringify(choices)}', 'array<int>')[run]]`;
}

const regexByRun = (spec: TextSpec, layouts: Layouts, name: keyof FieldRegexes): string =>
  byRun(layouts, ({ delimiter }) => regexesFor(spec, delimiter)[name], ',');

const skippedIn = (layouts: Layouts): string => byRun(layouts, ({ skipped }) => skipped, 0);

function splitLines(spec: TextSpec, source: string): string {
  // A line may end with CRLF, or with CR CR LF.
  const trimmed = `IF(endswith(text, ${string('\r')}), left(text, length(text) - IF(endswith(text, ${string('\r\r')}), 2, 1)), text)`;
  return `SELECT run, split, pos, ${lineEndOf(spec) === '\n' ? trimmed : 'text'} AS text FROM (${source})`;
}

function wholeLines(spec: TextSpec, texts: string): string {
  const width = spansOf(spec).at(-1)?.end;
  const text = lineEndOf(spec) === '\n' ? withNewlines('text', '\\r\\r?\\n|\\r') : 'text';
  const lines =
    spec.rowDelimiter === false
      ? allMatches(text, `(?s).{1,${width}}`)
      : `split(${text}, ${string(regexFor(lineEndOf(spec)))})`;
  return `SELECT run, 0 AS split, lines FROM (SELECT run, ${lines} AS lines FROM (${texts}))`;
}

const exploded = (whole: string): string => `SELECT run, split, posexplode(lines) AS (pos, text) FROM (${whole})`;

const lineRecords = (lines: string, layouts: Layouts): string =>
  `SELECT *, pos + 1 AS line FROM (${lines}) WHERE split > 0 OR pos >= ${skippedIn(layouts)}`;

/** Records that may have line ends in them. */
function wholeRecords(spec: TextSpec, whole: string, layouts: Layouts): string {
  const end = string(lineEndOf(spec));
  const skipped = skippedIn(layouts);
  const body = `array_join(slice(lines, ${skipped} + 1, size(lines)), ${end}) || ${end}`;
  const records = `regexp_extract_all(${body}, ${regexByRun(spec, layouts, 'record')}, 1)`;
  const before = 'PARTITION BY run ORDER BY pos ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING';
  const line = `${skipped} + pos + 1 + coalesce(sum(length(text) - length(replace(text, ${end}))) OVER (${before}), 0)`;
  return `SELECT *, ${line} AS line FROM (SELECT run, split, posexplode(${records}) AS (pos, text) FROM (${whole}))`;
}

function fixedTable(spec: TextSpec, records: string): Table {
  const spans = spansOf(spec);
  const isBlank = matches('text', '[\\t-\\r ]*+');
  const isShort = spec.rowDelimiter === false ? `length(text) < ${spans.at(-1)!.end}` : 'false';
  const isEmpty = spans.some(({ noTrim }) => noTrim) ? `text = '' OR ${isShort} AND ${isBlank}` : isBlank;
  const cells = spec.columns.map((column, index) => {
    if (column.ordinality) return `NULL AS t${index}`;
    const { start, end, noTrim } = spans[spec.columns.slice(0, index).filter(({ ordinality }) => !ordinality).length]!;
    const field = `substr(text, ${start + 1}, ${end - start})`;
    const cell = noTrim ? bare(column, field) : `IF(plain, trim(${field}), btrim(${field}, ${string(BLANKS)}))`;
    return `nullif(${cell}, '') AS t${index}`;
  });
  const wanted = `startswith(text, ${string(spec.selector ?? '')}) AND NOT (${isEmpty})`;
  return {
    sql: `SELECT *, ${cells.join(', ')} FROM (SELECT *, NOT ${finds('text', '[\\t-\\r]')} AS plain FROM (${records}) WHERE ${wanted})`,
    faults: [refused(isShort, 'is shorter than the widths of the columns')],
  };
}

function delimitedTable(spec: TextSpec, records: string, layouts: Layouts): Table {
  const regex = (name: keyof FieldRegexes): string => regexByRun(spec, layouts, name);
  const closed = `text || ${byRun(layouts, ({ delimiter }) => delimiter, ',')}`;
  const marked = `SELECT *, NOT rlike(text, ${regex('special')}) AS plain FROM (${records}) WHERE NOT rlike(text, ${regex('empty')})`;
  const fields = `IF(plain, split(text, ${regex('delimiter')}), regexp_extract_all(${closed}, ${regex('field')}, 1))`;
  // A generator keeps Spark from copying the expression into each filter that is pushed down to it.
  const split = `SELECT *, NOT plain AND NOT rlike(${closed}, ${regex('sound')}) AS unsound, stack(1, ${fields}) AS fields FROM (${marked})`;

  const cellAt = (index: string | number, column?: TextColumn): string => {
    const field = `get(fields, ${index})`;
    const finished = (cell: string): string => (column ? bare(column, cell) : cell);
    return `IF(plain, ${spec.noTrim ? finished(field) : `nullif(trim(${field}), '')`}, ${finished(cellOf(spec, field))})`;
  };
  const isKind = (selector: string): string => `${cellAt(0)} = ${string(selector)}`;
  const cells = spec.columns.map((column, index) => {
    if (column.selector === undefined)
      return cellAt(
        byRun(layouts, ({ grid }) => grid.indexes[index]!, -1),
        column,
      );
    const latest = `IF(${isKind(column.selector)}, array(${cellAt(column.position! - 1, column)}), NULL)`;
    return `(last(${latest}, true) OVER (PARTITION BY run ORDER BY split, pos))[0]`;
  });
  const rows = `SELECT *, ${cells.map((cell, index) => `${cell} AS t${index}`).join(', ')} FROM (${split})`;

  const isName = (field: number): string =>
    `${cellAt(field)} = ${byRun(layouts, ({ grid }) => (grid.repeatedHeader && cellText(grid.model?.cells[field])) || '\0', '\0')}`;
  const repeatsHeader = [...layouts.values()].some(({ grid }) => grid.repeatedHeader)
    ? `${byRun(layouts, ({ grid }) => grid.repeatedHeader?.text ?? '\0', '\0')} IN (${cellAt(0)}, ${cellAt(1)}) AND coalesce(${isName(1)}, true)`
    : 'false';
  const least = byRun(layouts, ({ grid }) => grid.leastCells, 0);
  const most = byRun(layouts, ({ grid }) => Math.min(grid.mostCells, NO_CELLS - 1), 0);
  const ragged = (condition: string): string => firstWhere(condition, 'split, line, size(fields) AS width');
  const extra = `array_join(slice(fields, ${most} + 1, size(fields)), '')`;
  return {
    sql: spec.selector === undefined ? rows : `SELECT * FROM (${rows}) WHERE unsound OR ${isKind(spec.selector)}`,
    faults: [
      refused(
        'unsound',
        `has ${spec.escape === undefined ? 'a quote that is never closed or not doubled' : 'a misplaced ESCAPE'}`,
      ),
      refused(repeatsHeader, 'may repeat the header'),
    ],
    more: {
      short: ragged(`size(fields) < ${least}`),
      long: ragged(`size(fields) > ${most} AND ${finds(extra, '[^\\s"]')}`),
    },
  };
}

function cellsOf({ workspace }: SparkStatement, spec: TextSpec, records: string, layouts: Layouts): Cells {
  const { lineLength, fieldLength } = workspace.context.session.limits;
  const table = isFixedWidth(spec) ? fixedTable(spec, records) : delimitedTable(spec, records, layouts);
  const tooLong = refused(
    `octet_length(text) > ${Math.min(lineLength, fieldLength)}`,
    'passes the limit lineLength or fieldLength',
  );
  return {
    ...table,
    faults: [...table.faults, tooLong],
    columns: spec.columns,
    unit: 'line',
    linesBefore: (run, split) =>
      [...(layouts.get(run)?.splits ?? [])].reduce((sum, [start, count]) => sum + (start < split ? count : 0), 0),
  };
}

/** Shows each layout its first short and long row, of which it warns as it would in our own reader. */
function warnOfRaggedRows({ cells, findings }: Checked, layouts: Layouts): void {
  for (const { run, short, long } of findings) {
    for (const row of [short, long] as Ragged[]) {
      const line = row && lineOf(cells, run, row);
      if (line) layouts.get(run)?.grid.pick({ line, cells: Array<string>(row.width).fill('x') });
    }
  }
}

async function stageText(statement: SparkStatement, inputs: Inputs, spec: TextSpec): ReturnType<SparkReader> {
  const whole = async (): Promise<string> => wholeLines(spec, await inputs.whole());
  const lines = spec.rowDelimiter !== false && inputs.lines && splitLines(spec, await inputs.lines(lineEndOf(spec)));
  const byLines = lines && (await layoutsOf(statement, inputs, spec, lines));
  const layouts = byLines || (await layoutsOf(statement, inputs, spec, exploded(await whole())))!;
  const check = (records: string): Promise<Checked> =>
    checkCells(statement, inputs, cellsOf(statement, spec, records, layouts));
  let checked = await check(lineRecords(byLines ? lines : exploded(await whole()), layouts));
  // A line whose quote stays open may be the start of a sound record.
  if (!isFixedWidth(spec) && firstProblem(checked.findings)?.cause.number === 0)
    checked = await check(wholeRecords(spec, await whole(), layouts));
  const values = valuesOf(statement, inputs, checked);
  warnOfRaggedRows(checked, layouts);
  return values;
}

export function textReader(spec: TextSpec): SparkReader {
  const { columns, quote = '"', escape = '', selector, rowDelimiter, skip } = spec;
  const listed = columns.find(({ type }) => isArrayType(type));
  if (listed) throw refusal(`the array column ${listed.name} in TEXTTABLE`);
  if (/\s/.test(quote + escape)) throw refusal('a blank as QUOTE or ESCAPE');
  if ([selector, ...columns.map((column) => column.selector)].some((text) => text?.trim() === ''))
    throw refusal('a blank SELECTOR');
  if (rowDelimiter === false && skip) throw refusal('SKIP with NO ROW DELIMITER');
  const isKept = keepsFaults(columns);
  if (isKept && !isReadByLines(spec)) throw refusal('FOR ERRORS with WIDTH, ESCAPE, SELECTOR or ROW DELIMITER');
  return async (statement, inputs) => {
    const lobs = inputs.lines || inputs.lobs?.size === 0 ? inputs.lobs : undefined;
    // The top of an object that can be read only once cannot be looked at again.
    const isStreamed = [...(lobs?.values() ?? [])].some(({ source }) => source.readOnce);
    if (isKept && (!lobs || isStreamed)) throw refusal('FOR ERRORS over a stream, or a text that is no object');
    try {
      if (lobs && isReadByLines(spec) && !isStreamed) return await stagePlainText(statement, lobs, spec);
    } catch (error) {
      if (isKept || !(error instanceof S3RowsError) || error.code !== 'unsupported') throw error;
    }
    return stageText(statement, inputs, spec);
  };
}
