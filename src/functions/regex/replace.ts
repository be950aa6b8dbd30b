import { S3RowsError, quoted, type Warning } from '../../core/errors.js';
import type { FunctionDefinition, Operand, Session, ShortcutTemplate } from '../definition.js';
import { forEachEngine, signature, textSql, unlessRefused, type Engine } from '../signature.js';
import { checkLength, roomInEngine } from '../strings/lengths.js';
import { patternOf, patternSql, re2, type Pattern } from './pattern.js';

const NAME = 'REGEXP_REPLACE';

/** Text that stands for itself, or the number of a group. */
type Piece = string | number;

/** Reads `$1`, `${name}` and backslash escapes, as Java's Matcher does. */
function piecesOf(replacement: string, { groupCount, names }: Pattern): Piece[] {
  const tokens = replacement.matchAll(/\\([^]?)|\$(?:\{(\w+)\}|(\d*))|([^\\$]+)/g);
  return [...tokens].flatMap(([token, escaped, name = '', digits = '', plain]): Piece | Piece[] => {
    const known = plain ?? (escaped || names.get(name));
    if (known !== undefined) return known;
    let length = digits.length;
    while (length > 1 && Number(digits.slice(0, length)) > groupCount) length--;
    const group = Number(digits.slice(0, length));
    if (length > 0 && group <= groupCount) return [group, digits.slice(length)];
    const message = `The replacement ${quoted(replacement)} has ${token}, which names no group. Write \\$ and \\\\ for $ and \\.`;
    throw new S3RowsError('invalid_argument', message);
  });
}

function replace(
  [text, source, replacement, flags = '']: readonly [string, string, string, string?],
  session: Session,
): string {
  const pattern = patternOf(NAME, source, flags);
  let pieces: Piece[] | undefined;
  let result = '';
  let copied = 0;
  for (const { index, groups } of pattern.matches(text)) {
    result += text.slice(copied, index);
    for (const piece of (pieces ??= piecesOf(replacement, pattern))) {
      const part = typeof piece === 'string' ? piece : (groups[piece] ?? '');
      checkLength(session.limits, 'documentBytes', NAME, result.length + part.length);
      result += part;
    }
    copied = index + (groups[0] ?? '').length;
    if (!flags.includes('g')) break;
  }
  return result + text.slice(copied);
}

function replacementSql(engine: Engine, pieces: readonly Piece[]): string {
  const written = pieces.map((piece) => {
    if (typeof piece === 'number') return `${engine === 'duckdb' ? '\\' : '$'}${piece}`;
    return piece.replace(engine === 'duckdb' ? /\\/g : /[\\$\d]/g, '\\$&');
  });
  return textSql(engine, written.join(''));
}

const shortcut =
  (engine: Engine): ShortcutTemplate =>
  ([, source, replacement, flags], limits) => {
    const pattern = patternSql(engine, source, flags);
    const written = replacement?.constant;
    if (!pattern || typeof written !== 'string') return undefined;
    const pieces = unlessRefused(() => piecesOf(written, pattern));
    if (!pieces || pieces.some((piece) => typeof piece === 'number' && piece > 9)) return undefined;
    const isGlobal = String(flags?.constant).includes('g');
    // After a match, Java takes an empty one at the same place and RE2 does not.
    if (pattern.portable.matchesEmpty && isGlobal === (engine === 'duckdb')) return undefined;
    const most = `(CAST(length({0}) AS BIGINT) + 1) * ${written.length + 1}`;
    const isShort = engine === 'spark' ? 'true' : `${most} <= ${roomInEngine(engine, limits.documentBytes)}`;
    const text = `CASE WHEN ${isShort} THEN ${pattern.text} END`;
    if (engine === 'duckdb' || isGlobal) {
      const options = engine === 'duckdb' && isGlobal ? ", 'g'" : '';
      return `regexp_replace(${text}, ${pattern.regex()}, ${replacementSql(engine, pieces)}${options})`;
    }
    // Spark replaces every match, so the first is made to take the rest of the text.
    if (pieces.includes(0)) return undefined;
    const withRest = replacementSql(engine, [...pieces, pattern.groupCount + 1]);
    return `regexp_replace(${text}, ${pattern.regex('', '((?s:.*))')}, ${withRest})`;
  };

function backslashWarning([, , replacement]: readonly Operand[]): Warning | undefined {
  const [, digit] = /(?<!\\)\\([1-9])/.exec(String(replacement?.constant)) ?? [];
  if (!digit) return undefined;
  const detail = `In ${NAME}'s replacement, \\${digit} is the digit ${digit}. Write $${digit} for the group.`;
  return { code: 'suspect_pattern', detail };
}

const BODY = { shortcuts: forEachEngine(shortcut), evaluate: replace };

export const REGEX_REPLACE: FunctionDefinition = {
  name: NAME,
  syntax: 'REGEXP_REPLACE(text, pattern, replacement [, flags])',
  doc: 'text with the first match of a Java regular expression replaced; `$1` is a group. Flags: `g` every match, `i` any case, `m` `^` and `$` at each line, `s` `.` takes line ends too.',
  example: { sql: "REGEXP_REPLACE('2024-01', '(\\d+)-(\\d+)', '$2/$1')", result: '01/2024' },
  unbounded: true,
  prepare: re2.prepare,
  warning: backslashWarning,
  signatures: (['string', 'clob'] as const).flatMap((type) => [
    signature([type, 'string', 'string'], type, BODY),
    signature([type, 'string', 'string', 'string'], type, BODY),
  ]),
};
