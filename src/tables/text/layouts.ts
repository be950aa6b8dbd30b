// The layout of a text with no declared columns, and the evidence of its rows.
import type { Lob } from '../../core/lob.js';
import type { Layout, LayoutRequest } from '../format.js';
import { ColumnSurvey } from '../infer/evidence.js';
import { GridSurvey } from '../infer/grid-survey.js';
import type { Pace } from '../kernel/pacer.js';
import { giveNotices, type Notice } from '../layout/notices.js';
import type { ReadContext, TextSpec } from '../specs.js';
import { dialectOf } from './dialect.js';
import { surveyShortcut } from './fast/survey.js';
import { LineFeed } from './line-feed.js';
import { keepingBadLines, readRecords } from './records.js';
import { splitterFor } from './splitter.js';
import type { Opening } from './table.js';
import { readTop, type Top } from './top.js';

export interface TextLayout extends Layout<TextSpec> {
  readonly opening: Opening;
  /** What another file takes over with the layout, when it has the same heading. */
  readonly notices?: readonly Notice[];
  readonly heading?: string;
}

const PEEKED_BYTES = 2048;

const NO_TABLE: TextLayout = { evidence: [], rows: 0, complete: true, opening: {} };

/** Adds the rows of the extent to a survey, and says whether that was all of them. */
async function surveyRows(
  feed: LineFeed,
  survey: GridSurvey,
  { clauses, start }: Top,
  { extent, options }: LayoutRequest<TextSpec>,
  context: ReadContext,
  pace?: Pace,
): Promise<boolean> {
  const dialect = dialectOf(clauses, feed.lineEnd);
  const split = options.errors ? keepingBadLines(splitterFor(dialect), feed) : splitterFor(dialect);
  if (feed.line > (start.body[0]?.line ?? Infinity)) survey.add(start.body);
  // A header may have several lines, so it is read, and not skipped.
  await feed.skipTo(start.header?.line ?? survey.firstLine);
  const shortcut = surveyShortcut(feed, { survey, dialect }, context.limits, pace);
  const isRagged = !start.header && start.body.some(({ cells }) => cells.length > start.body[0]!.cells.length);
  while (!survey.isFull) {
    const rows = await readRecords(feed, split, await shortcut(), context);
    if (!rows) break;
    survey.add(rows);
    // Which columns there are is open until the end when one is empty, or when rows outgrow the first.
    const isSettled = extent === 'head' && survey.rows > 0 && !survey.hasEmptyColumn && !isRagged;
    if (isSettled && (await feed.gather(1)).length > 0) return false;
  }
  survey.end();
  return true;
}

/** The layout of another file, when this one has its heading and no backslash that might be an escape. */
async function takeOver(feed: LineFeed, like: TextLayout, context: ReadContext): Promise<TextLayout | undefined> {
  if (like.heading === undefined || !like.spec) return undefined;
  const text = feed.textOf(await feed.peekOrFail(like.heading.length * 3 + PEEKED_BYTES));
  if (!text.startsWith(like.heading) || /\\[^N]|^#/m.test(text.slice(like.heading.length))) return undefined;
  giveNotices(like.notices ?? [], feed.key, context);
  const evidence = like.evidence.map(({ nulls }) => new ColumnSurvey(nulls).evidence);
  return {
    ...like,
    spec: { ...like.spec, trailer: true },
    evidence,
    rows: 0,
    complete: false,
    splittable: feed.isAsStored,
  };
}

async function findLayoutIn(
  feed: LineFeed,
  request: LayoutRequest<TextSpec>,
  context: ReadContext,
  pace?: Pace,
): Promise<TextLayout> {
  const { options, extent, like } = request;
  const taken = like && extent === 'head' ? await takeOver(feed, like as TextLayout, context) : undefined;
  if (taken) return taken;
  const top = await readTop(feed, options, context);
  if (!top) return NO_TABLE;
  const { start, opening, notices, types, nulls = options.nulls } = top;
  giveNotices(notices, feed.key, context);
  const mostRows = typeof extent === 'number' ? extent : undefined;
  const survey = new GridSurvey(start, { key: feed.key }, context, { ...options, mostRows, types, nulls });
  const complete = await surveyRows(feed, survey, top, request, context, pace);
  const { clauses, evidence, rows } = survey.finish();
  const spec: TextSpec = { kind: 'text', ...top.clauses, ...clauses };
  const heading = survey.hasEmptyColumn ? undefined : top.heading;
  return { spec, evidence, rows, complete, splittable: feed.isAsStored, opening, notices, heading };
}

/** The dialect, header and columns of a text, and the evidence of as many rows as the request asks for. */
export async function textLayout(
  lob: Lob,
  request: LayoutRequest<TextSpec>,
  context: ReadContext,
  pace?: Pace,
): Promise<TextLayout> {
  const feed = new LineFeed(lob, undefined, context);
  try {
    return await findLayoutIn(feed, request, context, pace);
  } finally {
    await feed.close();
  }
}
