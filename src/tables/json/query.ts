// SQL's JSON path functions. They are synchronous, and take whole documents as text.
import { quoted, S3RowsError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { floatingText } from '../../core/value-text.js';
import { TextWindow } from '../document/text-window.js';
import { JsonParser } from './parser.js';
import { parseJsonPath } from './path/parse.js';
import { missReason, Selection } from './path/select.js';
import { compareNumbers, jsonText, type Json, type JsonNumber } from './value.js';

/** Reads one whole JSON value. */
export function parseJson(text: string, limits: Limits): Json {
  const window = new TextWindow('the JSON', undefined, limits);
  if (text.length > limits.documentBytes) throw window.tooLarge('documentBytes', 'The value');
  window.advance(text.startsWith('\uFEFF') ? text.slice(1) : text);
  const parser = new JsonParser(window);
  parser.final = true;
  const value = parser.value(0)!;
  if (!Number.isNaN(parser.peek())) throw parser.unexpected('the end');
  return value;
}

function select(text: string, pathText: string, nullLeafOnMissing: boolean, limits: Limits): Selection {
  const path = parseJsonPath(pathText);
  const root = parseJson(text, limits);
  const selection = new Selection(path, root, nullLeafOnMissing).visit(root);
  const { miss } = selection;
  if (!miss || (miss.isLeaf && nullLeafOnMissing)) return selection;
  const advice = miss.isLeaf ? ' Pass true as the third argument to get null.' : '';
  throw new S3RowsError(
    'evaluation_failed',
    `The JSON path ${quoted(pathText)} finds nothing. ${missReason(miss)}${advice}`,
  );
}

/** Teiid writes a fraction as Java writes a double. So do we, where that keeps its value. */
function numberText({ text }: JsonNumber): string {
  const asDouble = /[.eE]/.test(text) ? floatingText(Number(text)) : text;
  return compareNumbers(text, asDouble) === 0 ? asDouble : text;
}

/** JSONPATHVALUE: the first match as a string, which for an object or an array is its JSON. */
export function jsonPathValue(text: string, path: string, nullLeafOnMissing: boolean, limits: Limits): string | null {
  const [first = null] = select(text, path, nullLeafOnMissing, limits).matches;
  return first === null || typeof first === 'string' ? first : jsonText(first, numberText);
}

/** JSONQUERY: a definite path's value as JSON, or for any other path the array of its matches. */
export function jsonQuery(text: string, path: string, nullLeafOnMissing: boolean, limits: Limits): string | null {
  const result = select(text, path, nullLeafOnMissing, limits).result ?? null;
  return result === null ? null : jsonText(result, numberText);
}
