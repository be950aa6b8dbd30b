// JSON Lines: how it is told, and how one line is read by itself.
import { S3RowsError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { TextWindow } from '../document/text-window.js';
import { JsonParser } from './parser.js';
import type { JsonStream } from './stream.js';
import { isContainer, type Json } from './value.js';

const LINES_NAME = /\.(?:jsonl|ndjson|jsonlines|ldjson)(?:\.(?:gz|gzip|zip|zst|zstd|bz2))*$/i;
const TRIED_LINES = 20;

export const isNamedAsLines = (key = ''): boolean => LINES_NAME.test(key);

function parserOf(window: TextWindow, text: string, isWhole: boolean): JsonParser {
  window.advance(text);
  const parser = new JsonParser(window);
  parser.final = isWhole;
  return parser;
}

function valuesOf(parser: JsonParser): Json[] {
  const values: Json[] = [];
  for (let value; !Number.isNaN(parser.peek()) && (value = parser.value(0)) !== undefined;) values.push(value);
  return values;
}

/** The values on the line that a stream has just passed. */
export function parseLine(text: string, stream: JsonStream<unknown>): Json[] {
  const { key, limits, line } = stream.window;
  const window = new TextWindow('the JSON', key, limits);
  window.passOver(0, line - 1, 0);
  const parser = parserOf(window, text, true);
  const values = valuesOf(parser);
  stream.parser.repeated ??= parser.repeated;
  return values;
}

/** The whole values in a text, or undefined when it is malformed. */
function soundValues(text: string, isWhole: boolean, limits: Limits): Json[] | undefined {
  try {
    return valuesOf(parserOf(new TextWindow('', undefined, limits), text, isWhole));
  } catch (error) {
    if (!(error instanceof S3RowsError)) throw error;
    return undefined;
  }
}

/** The first text of a file. */
export interface TextHead {
  readonly key: string | undefined;
  readonly text: string;
  /** The file ends with it. */
  readonly isWhole: boolean;
}

/** Whether each line of a file is meant to be JSON by itself, though some may be broken. */
export function isJsonLines({ key, text, isWhole }: TextHead, limits: Limits): boolean {
  const all = text.split('\n');
  const filled = all.filter((line) => line.trim() !== '');
  const isCutOff = !isWhole && all.at(-1)?.trim() !== '';
  const lines = (isCutOff ? filled.slice(0, -1) : filled).slice(0, TRIED_LINES);
  const isSound = (line: string): boolean => soundValues(line, true, limits)?.every(isContainer) ?? false;
  const [first] = lines;
  if (first === undefined || isSound(first)) return isNamedAsLines(key) || filled.length > 1;
  // The first value may go on over several lines.
  if (soundValues(text, isWhole, limits)) return false;
  return isNamedAsLines(key) || lines.filter(isSound).length * 2 > lines.length;
}
