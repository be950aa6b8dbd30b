// The rows of a JSON file.
import { S3RowsError } from '../../core/errors.js';
import { FOR_ERRORS_ADVICE } from '../cells/index.js';
import type { Split } from '../format.js';
import type { JsonSpec, ReadContext } from '../specs.js';
import type { JsonFeed, Shortcut } from './feed.js';
import { isJsonLines } from './lines.js';
import { parseJsonPath } from './path/parse.js';
import { RowWalk, type JsonRow } from './rows.js';
import { JsonStream, type Walk } from './stream.js';

export interface RowRequest extends Pick<JsonSpec, 'path' | 'nullLeafOnMissing'> {
  /** A broken line of JSON Lines is a bad row, and no error. */
  readonly keepsFaults: boolean;
  /** The feed has only some lines of JSON Lines. */
  readonly split?: Split;
}

/** The values that a row path finds, and what the shortcut makes of others, in file order. */
export async function* jsonRows<Ready = never>(
  feed: JsonFeed,
  { path, nullLeafOnMissing = false, keepsFaults, split }: RowRequest,
  context: ReadContext,
  shortcut?: Shortcut<Ready>,
): AsyncGenerator<JsonRow[] | Ready> {
  const isLines = (): boolean => split !== undefined || isJsonLines(feed.head, context.limits);
  function* walk(stream: JsonStream<JsonRow>): Walk {
    const rows = new RowWalk(stream, parseJsonPath(path), nullLeafOnMissing, context);
    yield* keepsFaults && isLines() ? rows.eachLine() : rows.all();
    rows.finish(split === undefined);
  }
  const stream = new JsonStream(feed.head.key, context.limits, walk);
  if (split) stream.passOver(0, split.line - 1, 0);
  try {
    yield* feed.walk(stream, shortcut);
  } catch (error) {
    const isBadJson = error instanceof S3RowsError && error.code === 'malformed_file' && error.place.line !== undefined;
    if (!isBadJson || !isLines()) throw error;
    // A line that is cut short shows only where the next ones no longer fit.
    const { recordLine: line = Infinity } = stream;
    const start = line < (error.place.line ?? 0) ? ` The value starts on line ${line}.` : '';
    throw new S3RowsError(error.code, error.message + start + FOR_ERRORS_ADVICE, error.place, { cause: error });
  }
}
