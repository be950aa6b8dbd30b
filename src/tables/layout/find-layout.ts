// The layout of a text: whole readings of its first lines are scored against each other.
import { S3RowsError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { cellText, type CellRow } from '../cells/cell.js';
import { namedColumns, namesMatched } from '../grid/header.js';
import { fileName } from '../input/file-name.js';
import { isComputed, type TextColumn } from '../specs.js';
import type { DialectClauses } from '../text/dialect.js';
import { splitSample, type Sample } from '../text/sample.js';
import {
  UNUSUAL_WEIGHT,
  fixedCandidates,
  longCandidates,
  quotingsOf,
  unsplitCandidate,
  unusualCandidates,
  usualCandidates,
  type Candidate,
} from './candidates.js';
import { fitOf } from './declared.js';
import { withWholeProse } from './prose.js';
import { isColumnOfDecimals } from './proof.js';
import { UNSPLIT_SCORE, scoreOf, type Reading } from './score.js';
import { findTableStart, type StartClues } from './table-start.js';

/** What a query says of a text. */
export interface Clues extends StartClues {
  readonly dialect: DialectClauses;
  readonly columns?: readonly TextColumn[];
  readonly selector?: string;
  /** `csv` or `fixed`. */
  readonly format?: string;
}

/** The best reading, and one that is about as good. */
export interface Choice {
  readonly best: Reading;
  readonly rival?: Reading;
}

interface Scored {
  readonly reading: Reading;
  readonly score: number;
}

/** A reading within this share of the best one's score is its rival. */
const CLOSE = 0.97;

function read(candidate: Candidate, sample: Sample, clues: Clues): Reading {
  const clauses = { ...clues.dialect, ...candidate.clauses };
  const split = splitSample(sample, clauses);
  const isOpenAbove = clues.header === undefined && !clues.columns;
  const rows = isOpenAbove ? withWholeProse(split.rows, sample, clauses) : split.rows;
  const start = findTableStart(rows, clues);
  // A header has to be as the reader will split it.
  if (!start.header || split.rows.includes(start.header)) return { ...candidate, clauses, ...split, rows, start };
  return { ...candidate, clauses, ...split, start: findTableStart(split.rows, clues) };
}

const statedCandidate = (delimiter: string): Candidate => ({ clauses: { delimiter }, standing: 'usual', weight: 1 });
const bestFirst = (scored: Scored[]): Scored[] => scored.sort((a, b) => b.score - a.score);
const cellsOf = ({ rows }: Reading): string => JSON.stringify(rows.map(({ cells }) => cells));
/** No option picks runs of tabs. */
const isPickable = ({ clauses }: Reading): boolean => !(clauses.aligned && clauses.delimiter === '\t');
const hasQuoteTrouble = ({ faults, strays, isOpen }: Reading): boolean => faults.length + strays.length > 0 || isOpen;

/** A delimiter with the quoting that suits it best. */
function bestQuoting(candidate: Candidate, sample: Sample, clues: Clues, isStated = false): Scored {
  const usual = read(candidate, sample, clues);
  const scored = [{ reading: usual, score: scoreOf(usual, sample, isStated) }];
  for (const quoting of quotingsOf(candidate, sample, clues.dialect)) {
    if (quoting.dropsQuotes && !hasQuoteTrouble(usual)) continue;
    const reading = read(quoting, sample, clues);
    scored.push({ reading, score: scoreOf(reading, sample, isStated && !quoting.dropsQuotes) });
  }
  return bestFirst(scored)[0]!;
}

function fixedReading(sample: Sample, clues: Clues, key: string | undefined): Reading {
  const [candidate] = fixedCandidates(sample);
  if (candidate) return read(candidate, sample, clues);
  const message = `No blanks part the columns of ${fileName(key)}. Read it with TEXTTABLE, and give each column its WIDTH.`;
  throw new S3RowsError('wrong_format', message, { key });
}

/** A stated blank stands for a run of them only where the rows are uneven otherwise. */
function statedReading(delimiter: string, sample: Sample, clues: Clues): Reading {
  const single = statedCandidate(delimiter);
  const runs = { ...single, clauses: { delimiter, aligned: true }, weight: 0.97 };
  const candidates = delimiter === ' ' && !clues.dialect.aligned && !clues.dialect.gutters ? [single, runs] : [single];
  return bestFirst(candidates.map((candidate) => bestQuoting(candidate, sample, clues, true)))[0]!.reading;
}

/** Each line as one value, when none of the scored readings makes a table. */
function oneColumn(scored: readonly Scored[], sample: Sample, clues: Clues): Choice {
  const readings = scored.map(({ reading }) => reading);
  const byCommas = readings.find(({ clauses }) => clauses.delimiter === ',');
  const hasCommas = byCommas?.rows.some(({ cells }) => cells.length > 1) ?? false;
  const best = bestQuoting(unsplitCandidate(sample, hasCommas), sample, clues, true).reading;
  return { best, rival: readings.find(splitsManyRows) };
}

/** Of readings with the same cells, runs of blanks and fixed columns together, since a later row may need either. */
function alignedInColumns(same: readonly Reading[]): Reading | undefined {
  const aligned = same.find(({ clauses }) => clauses.aligned);
  const gutters = same.find(({ clauses }) => clauses.gutters)?.clauses.gutters;
  return aligned && gutters && { ...aligned, clauses: { ...aligned.clauses, gutters } };
}

/** With no columns declared, the reading that looks most like a table. */
function chooseByShape(sample: Sample, clues: Clues): Choice {
  const { delimiter } = clues.dialect;
  if (delimiter !== undefined) return { best: statedReading(delimiter, sample, clues) };
  const score = (candidates: Candidate[]): Scored[] =>
    candidates.map((candidate) => bestQuoting(candidate, sample, clues));
  const scored = score([...usualCandidates(sample), ...longCandidates(sample)]);
  if (scored.every(({ score }) => score < UNUSUAL_WEIGHT))
    scored.push(...score(unusualCandidates(sample, clues.format !== 'csv')));
  const [best, ...others] = bestFirst(scored);
  if (!best || best.score <= UNSPLIT_SCORE) return oneColumn(scored, sample, clues);
  const close = others.filter(({ score }) => score >= best.score * CLOSE).map(({ reading }) => reading);
  const same = close.filter((reading) => cellsOf(reading) === cellsOf(best.reading));
  const chosen = alignedInColumns([best.reading, ...same]) ?? best.reading;
  return { best: chosen, rival: close.find((reading) => !same.includes(reading) && isPickable(reading)) };
}

/** Whether a reading that lost to a single column is still worth naming. */
function splitsManyRows({ rows, standing, clauses }: Reading): boolean {
  const split = rows.filter(({ cells }) => cells.length > 1);
  if (split.length < 2 || isColumnOfDecimals(rows)) return false;
  if (standing === 'usual') return split.length * 4 >= rows.length;
  const isEven = split.length * 2 > rows.length && new Set(split.map(({ cells }) => cells.length)).size === 1;
  return isEven && (clauses.gutters !== undefined || clauses.delimiter.length > 1 || Boolean(clauses.quote));
}

/** From 0 to 1: the share of the columns that the header names. */
function namesFit({ start, clauses }: Reading, columns: readonly TextColumn[]): number {
  const { header, body } = start;
  if (!header || (clauses.delimiter === ',' && isColumnOfDecimals([header, ...body]))) return 0;
  return namesMatched(header, columns) / namedColumns(columns).length;
}

/** From 0 to 1: how many rows have a field for each column, and one of its type. */
function fieldsFit(
  reading: Reading,
  columns: readonly TextColumn[],
  selector: string | undefined,
  limits: Limits,
): number {
  const isSelected = ({ cells }: CellRow): boolean => selector === undefined || cellText(cells[0]) === selector;
  const { full, fitting } = fitOf(reading.rows.filter(isSelected), columns, limits);
  return reading.clauses.delimiter === ',' || full > 0.5 ? (full + fitting) / 2 : 0;
}

/** With declared columns, the first reading that suits them best. What suits none better stays as Teiid reads it. */
function chooseByColumns(sample: Sample, clues: Clues, declared: readonly TextColumn[], limits: Limits): Choice {
  const { delimiter, quote, escape } = clues.dialect;
  const byNames = Boolean(clues.header) && namedColumns(declared).length > 0;
  const columns = declared.filter((column) => !isComputed(column) && column.selector === undefined);
  const fit = (reading: Reading): number =>
    byNames ? namesFit(reading, declared) : fieldsFit(reading, columns, clues.selector, limits);
  const first = read(statedCandidate(delimiter ?? ','), sample, clues);
  // A table of one column is the way to read a file by lines.
  if (!byNames && columns.length < 2 && !columns[0]?.position) return { best: first };

  const scored = [{ reading: first, score: delimiter !== undefined && !byNames ? 1 : fit(first) }];
  const isSuited = (): boolean => scored.some(({ score }) => score === 1);
  const consider = (candidate: Candidate): void => {
    const reading = read(candidate, sample, clues);
    if (candidate.standing === 'usual' || scoreOf(reading, sample) > 0) scored.push({ reading, score: fit(reading) });
  };
  if (delimiter === undefined) {
    for (const candidate of usualCandidates(sample))
      if (candidate.clauses.delimiter !== ',' && !(byNames && isSuited())) consider(candidate);
    const mayBeUnsplit = columns.length === 1 || isColumnOfDecimals(first.rows.slice(first.start.titles.length));
    if (byNames && !isSuited() && mayBeUnsplit) consider(unsplitCandidate(sample, true));
    const canTell = byNames || columns.some(({ type }) => type !== 'string');
    if (canTell && !isSuited()) [...longCandidates(sample), ...unusualCandidates(sample, true)].forEach(consider);
  }
  const mayRequote = quote === undefined && escape === undefined;
  if (mayRequote && byNames && !isSuited()) {
    const quotings = scored.flatMap(({ reading }) => quotingsOf(reading, sample, clues.dialect));
    quotings.filter(({ clauses }) => clauses.quote !== '' && clauses.quote !== '"').forEach(consider);
  }
  const [best, next] = bestFirst(scored) as [Scored, Scored?];
  const rival = !byNames && next?.score === 1 ? next.reading : undefined;
  if (!mayRequote || best.reading.clauses.delimiter !== '\t' || best.reading.faults.length === 0)
    return { best: best.reading, rival };
  const unquoted = read(
    { ...best.reading, clauses: { ...best.reading.clauses, quote: '' }, dropsQuotes: true },
    sample,
    clues,
  );
  return { best: scoreOf(unquoted, sample) > scoreOf(best.reading, sample) ? unquoted : best.reading, rival };
}

/** Works out the dialect, the titles and the header that the clues leave open. */
export function findLayout(sample: Sample, clues: Clues, key: string | undefined, limits: Limits): Choice {
  if (clues.format === 'fixed') return { best: fixedReading(sample, clues, key) };
  return clues.columns ? chooseByColumns(sample, clues, clues.columns, limits) : chooseByShape(sample, clues);
}
