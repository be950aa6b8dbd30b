// The rows and columns of a JSON file, for a query that declares none.
import type { Warning } from '../../../core/errors.js';
import { limitError } from '../../../core/limits.js';
import type { Lob } from '../../../core/lob.js';
import type { Layout, LayoutRequest } from '../../format.js';
import { ByteStream } from '../../input/byte-stream.js';
import { fileName, sentence } from '../../input/index.js';
import { CAUTIOUS_PACE, type Pace } from '../../kernel/pacer.js';
import type { JsonSpec, ReadContext } from '../../specs.js';
import { ABSENT_PATH } from '../columns.js';
import { namesOf } from '../fast/fields.js';
import { kernelShortcut, type Order } from '../fast/shortcuts.js';
import { JsonFeed, PIECE_BYTES } from '../feed.js';
import { isJsonLines } from '../lines.js';
import { jsonRows } from '../row-feed.js';
import { findRows, type FoundRows } from './outline.js';
import { columnsOf, evidenceOf, isJsonColumn } from './shape-columns.js';
import { ShapeTree, type SavedShape, type Shape } from './shape.js';
import { JsonSurvey } from './survey.js';

export interface JsonLayout extends Layout<JsonSpec> {
  /** Of the rows looked at. */
  readonly shape?: SavedShape;
}

/** The general reader has only to show the kernel what the rows are like. */
const SURVEY_PACE: Pace = { ...CAUTIOUS_PACE, opening: 1024, firstWindow: 64 * 1024 };

/** The kernel's part in a survey: to probe each column that has more to tell. */
function surveyOrder(root: Shape, mostRows: number): Order {
  const wants = columnsOf(root).flatMap(({ column, shape }) => {
    const { survey } = shape;
    const names = survey && !survey.survey.isPlainlyText && !isJsonColumn(shape) && namesOf(column);
    return names ? [{ names, survey }] : [];
  });
  return { wants, shape: root, mostRows };
}

/** Adds rows to a tree, and tells how many, and whether they are all that the request asks for. */
async function surveyRows(
  feed: JsonFeed,
  tree: ShapeTree,
  { path, request, pace }: { readonly path: string; readonly request: LayoutRequest<JsonSpec>; readonly pace?: Pace },
  context: ReadContext,
): Promise<Pick<Layout, 'rows' | 'complete'>> {
  const { extent, options } = request;
  const { limits } = context;
  const { key, isWhole } = feed.head;
  const mostRows = typeof extent === 'number' ? extent : Infinity;
  let rows = 0;
  let checked = 0;
  const shortcut = kernelShortcut(feed, () => surveyOrder(tree.root, mostRows - rows), limits, pace);
  const rowRequest = { path, nullLeafOnMissing: true, keepsFaults: Boolean(options.errors) };
  for await (const found of jsonRows(feed, rowRequest, context, shortcut)) {
    const taken = Array.isArray(found) ? found.slice(0, mostRows - rows) : [];
    for (const { value, line } of taken) tree.root.add(value, line);
    rows += Array.isArray(found) ? taken.length : found.rows;
    if (tree.version > Math.max(checked, limits.fileColumns) && columnsOf(tree.root).length > limits.fileColumns)
      throw limitError(limits, 'fileColumns', sentence(fileName(key)), { key });
    checked = tree.version;
    if (rows >= mostRows) break;
    const hasHead = extent === 'head' && !isWhole && feed.offset >= PIECE_BYTES && tree.root.kinds !== 0;
    if (hasHead) return { rows, complete: false };
  }
  return { rows, complete: true };
}

/** Whether the stored bytes are the UTF-8 of the text itself. */
async function isStoredPlain(input: Lob, context: ReadContext): Promise<boolean> {
  const bytes = new ByteStream(input.stream(context.signal));
  const start = await bytes.peek(8).finally(() => bytes.close());
  return (
    /^(?:utf-?8)?$/i.test(input.source.encoding ?? '') && /^(?:\xef\xbb\xbf)?\s*\{[^\0]/.test(start.toString('latin1'))
  );
}

export async function jsonLayout(
  input: Lob,
  request: LayoutRequest<JsonSpec>,
  context: ReadContext,
  pace = SURVEY_PACE,
): Promise<JsonLayout> {
  const { options, rowsOfOthers } = request;
  // The scan meets the same things again, and it is the one to warn of them.
  const warnings: Warning[] = [];
  const quiet = { ...context, warn: (warning: Warning) => warnings.push(warning) };
  let feed = await JsonFeed.open(input, quiet);
  const isLines = isJsonLines(feed.head, context.limits);
  let found: FoundRows = { path: '$', ...(isLines && { rowPath: { path: '$', sure: true } }) };
  if (options.rows !== undefined && !rowsOfOthers) found = { path: options.rows };
  else if (!isLines && feed.head.text.trimStart().startsWith('{')) {
    found = await findRows(feed, options.rows, context);
    if (found.path !== undefined) feed = await JsonFeed.open(input, quiet);
  }
  const { path, rowPath } = found;
  if (path === undefined) return { evidence: [], rows: 0, complete: true, rowPath };

  const tree = new ShapeTree(() => new JsonSurvey(options.nulls));
  const surveyed = await surveyRows(feed, tree, { path, request, pace }, quiet);
  if (surveyed.rows === 0) {
    for (const warning of warnings) context.warn(warning);
    return { evidence: [], ...surveyed, rowPath };
  }
  if (isLines && options.rows === undefined && /^\s*\[\s*[^\s[\]{]/.test(feed.head.text)) {
    const detail = `The lines of ${fileName(feed.head.key)} are arrays, and each of their items is read as a row.`;
    context.warn({ code: 'row_path', detail });
  }
  const columns = columnsOf(tree.root);
  return {
    ...surveyed,
    spec: { kind: 'json', path, nullLeafOnMissing: true, columns: columns.map(({ column }) => column) },
    evidence: columns.map(({ shape }) => evidenceOf(shape)),
    splittable: isLines && path === '$' && !feed.head.isWhole && (await isStoredPlain(input, context)),
    rowPath,
    absentPath: ABSENT_PATH,
    shape: tree.root.save(),
  };
}
