import type { Lob } from '../../core/lob.js';
import { isBlank, type CellRow } from '../cells/cell.js';
import type { ReadContext } from '../specs.js';
import { DELIMITERS, isColumnOfDecimals, type Sampler } from '../text/delimiter.js';
import { Pacer, type Pace } from '../text/fast/pacer.js';
import { isKernelDelimiter } from '../text/fast/kernel.js';
import { LineFeed } from '../text/line-feed.js';
import {
  dialectOf,
  markupError,
  readSeparatorLine,
  splitterFor,
  takeSample,
  warnOfDelimiter,
} from '../text/opening.js';
import { PIECE_BYTES, readRecords } from '../text/records.js';
import type { Findings } from './findings.js';
import { GridSurvey } from './grid-survey.js';
import { familyOf, guessTableStart } from './guess-header.js';
import { kernelSurvey } from './kernel-survey.js';

const filledRows = (rows: readonly CellRow[]): CellRow[] => rows.filter(({ cells }) => !cells.every(isBlank));

/** How well a delimiter makes a table of the first rows. Of two lists, the one with the first larger number is better. */
function meritOf(rows: readonly CellRow[]): number[] {
  if (!rows.some(({ cells }) => cells.length > 1) || isColumnOfDecimals(rows)) return [0];
  const { index, isHeader } = guessTableStart(rows);
  const table = rows.slice(index);
  const width = table.at(isHeader ? 0 : -1)!.cells.length;
  const even = table.filter(({ cells }) => cells.length === width);
  const split = table.filter(({ cells }) => cells.length > 1);
  if (width < 2 || (split.length * 2 <= rows.length && index > 0 && even.length < 2)) return [0];
  const share = even.length / table.length;
  const cells = table.at(-1)!.cells;
  return [Math.round(share * 5) + 1, Number(isHeader), -index, cells.filter(familyOf).length / cells.length, width];
}

function guessDelimiter(sample: Sampler, text: string): string {
  const present = [...DELIMITERS.keys()].filter((delimiter) => text.includes(delimiter));
  if (present.length === 0) return ',';
  const ranked = present.map((delimiter) => ({ delimiter, merit: meritOf(filledRows(sample(delimiter))) }));
  const [best] = ranked.sort((a, b) => a.merit.map((own, at) => (b.merit[at] ?? 0) - own).find(Boolean) ?? 0);
  if (best!.merit[0]! > 0) return best!.delimiter;
  // A table of one column keeps its commas when it is split at something that it does not have.
  const hasCommas = sample(',').some(({ cells }) => cells.length > 1);
  return hasCommas ? ([...DELIMITERS.keys()].find((delimiter) => !present.includes(delimiter)) ?? ',') : ',';
}

async function surveyText(feed: LineFeed, context: ReadContext, pace?: Pace): Promise<Findings> {
  const hint = await readSeparatorLine(feed);
  const sample = await takeSample(feed, {});
  const markup = markupError(sample.text, feed.key);
  if (markup) throw markup;
  const delimiter = hint ?? guessDelimiter(sample.rows, sample.text);
  const split = splitterFor({}, delimiter, feed);
  let head = filledRows(sample.rows(delimiter));
  while (head.length === 0) {
    const rows = await readRecords(feed, split, PIECE_BYTES, context);
    if (!rows) return { evidence: [], rows: 0 };
    head = filledRows(rows);
  }
  const survey = new GridSurvey(head, { key: feed.key }, context);
  if (head.some(({ cells }) => cells.length > 1)) warnOfDelimiter({ delimiter }, feed.key, context);
  if (feed.line > survey.firstLine) head.forEach((row) => survey.add(row));
  await feed.skipTo(survey.firstLine);
  const pacer = new Pacer(feed, pace);
  const fast = kernelSurvey(survey, dialectOf({}, delimiter, feed), context.limits);
  for (;;) {
    const step = isKernelDelimiter(delimiter) ? await pacer.next(fast.plan) : PIECE_BYTES;
    if (typeof step !== 'number') {
      fast.add(step);
      continue;
    }
    const rows = await readRecords(feed, split, step, context);
    if (!rows) break;
    for (const row of rows) survey.add(row);
  }
  const { clauses, evidence, rows } = survey.finish();
  return { spec: { kind: 'text', delimiter, ...clauses }, evidence, rows };
}

/** The delimiter, header and columns of delimited text, and the evidence of all its rows. */
export async function profileText(lob: Lob, context: ReadContext, pace?: Pace): Promise<Findings> {
  const feed = new LineFeed(lob, undefined, context);
  try {
    return await surveyText(feed, context, pace);
  } finally {
    await feed.close();
  }
}
