// Works out the delimiter that a query leaves out.
import { cellText, type CellRow } from '../cells/cell.js';
import { RowConverter } from '../cells/row-converter.js';
import { findHeader, namedColumns, namesMatched } from '../grid/header.js';
import { GridLayout } from '../grid/layout.js';
import { isComputed, type ReadContext, type TextSpec } from '../specs.js';

/** The delimiters that are tried, the default first, and their names. */
export const DELIMITERS: ReadonlyMap<string, string> = new Map([
  [',', 'commas'],
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'bars'],
]);

/** The first rows of a file as a delimiter splits them. */
export type Sampler = (delimiter: string) => CellRow[];

/** `rival` is a second delimiter that would do as well. */
export interface DelimiterChoice {
  readonly delimiter: string;
  readonly rival?: string;
}

/** Whether the rows under a header of one name are numbers with a decimal comma, which a comma would cut in two. */
export function isColumnOfDecimals([header, ...rows]: readonly CellRow[]): boolean {
  const isNumber = ({ cells }: CellRow): boolean => /^[+-]?\d[\d. ]*(?:,\d+)?$/.test(cells.map(cellText).join());
  return header?.cells.length === 1 && rows.some(({ cells }) => cells.length > 1) && rows.every(isNumber);
}

function byHeader({ columns, header }: TextSpec, sample: Sampler): DelimiterChoice {
  let best = { delimiter: ',', score: 0 };
  for (const delimiter of DELIMITERS.keys()) {
    const rows = sample(delimiter);
    const index = header === true ? findHeader(rows, columns) : 0;
    const score = rows[index] ? namesMatched(rows[index], columns) : 0;
    if (score > best.score && !(delimiter === ',' && isColumnOfDecimals(rows.slice(index))))
      best = { delimiter, score };
    if (best.score === namedColumns(columns).length) break;
  }
  return best;
}

/** The share of the rows that have a field for every column, and of those whose fields also fit the columns' types. */
function fitOf(rows: readonly CellRow[], spec: TextSpec, context: ReadContext): { full: number; fitting: number } {
  const layout = new GridLayout(spec.columns, undefined, {}, context);
  const fields = Math.max(...layout.indexes) + 1;
  const converter = new RowConverter(spec.columns, {}, context);
  const full = rows.filter(({ cells }) => cells.length >= fields);
  const fitting = full.filter((row) => {
    try {
      converter.push(layout.pick(row)!);
      return true;
    } catch {
      return false;
    }
  });
  return { full: full.length / (rows.length || 1), fitting: fitting.length / (rows.length || 1) };
}

function byFields(spec: TextSpec, sample: Sampler, context: ReadContext): DelimiterChoice {
  const columns = spec.columns.filter((column) => !isComputed(column) && column.selector === undefined);
  // A table of one column is the way to read a file by lines.
  if (columns.length < 2 && !(columns[0]?.position ?? 0)) return { delimiter: ',' };
  const fits = [...DELIMITERS.keys()].map((delimiter) => {
    const rows = sample(delimiter).filter(({ cells }) => spec.selector === undefined || cells[0] === spec.selector);
    const { full, fitting } = fitOf(rows, { ...spec, columns }, { ...context, warn() {} });
    return { delimiter, score: delimiter === ',' || full > 0.5 ? full + fitting : 0 };
  });
  const [best, next] = fits.sort((a, b) => b.score - a.score);
  return { delimiter: best!.delimiter, rival: next!.score === 2 ? next!.delimiter : undefined };
}

/** The delimiter under which the header has the most columns, or with no header, under which the most rows fit them. */
export function chooseDelimiter(spec: TextSpec, sample: Sampler, context: ReadContext): DelimiterChoice {
  return spec.header && namedColumns(spec.columns).length > 0
    ? byHeader(spec, sample)
    : byFields(spec, sample, context);
}
