import { MAX_DIGITS } from '../../core/decimal.js';
import { messageOf, S3RowsError, type ErrorCode } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { RECURSION_MARKS } from '../../dialects/recursive.js';
import { diskFull } from '../failure.js';

const TYPES: Readonly<Record<string, string>> = { INT8: 'byte', INT16: 'short', INT32: 'integer', INT64: 'long' };

const REGEX_FAULT =
  /^(?:missing [)\]]|unexpected \)|invalid (?:escape|character class|perl op|named capture|repetition|UTF-8)|no argument for repetition|bad repetition|trailing \\)/;

/** What DuckDB's messages mean. The first that matches is taken. */
const KNOWN: readonly (readonly [pattern: RegExp, code: ErrorCode, message: string])[] = [
  [
    /More than one row returned/,
    'evaluation_failed',
    'A subquery used as a value, or a LOOKUP, gave more than one row.',
  ],
  [/^Like pattern must not end/, 'evaluation_failed', 'A LIKE pattern ends with its escape character.'],
  [/^pattern too large/, 'limit_exceeded', 'A pattern is too long to be matched.'],
  [
    REGEX_FAULT,
    'evaluation_failed',
    'A regular expression is not well formed, or has look-around or a back-reference.',
  ],
  [/^Argument for ntile/, 'evaluation_failed', "NTILE's count must be 1 or more."],
  [/^(?:STDDEV|VAR|COVAR|CORR|REGR)\w* .*out of range/i, 'numeric_overflow', 'A variance is too large for a double.'],
  [/Malformed JSON/, 'invalid_value', 'A json value is not well formed.'],
  [/^Lists larger than/, 'limit_exceeded', 'An array or a series has too many items.'],
  [
    /^(?!.*\.$).*(?:\b(?:date|timestamp|interval)\b.*(?:out of range|overflow)|overflow.*(?:date|timestamp|interval))/is,
    'evaluation_failed',
    'A date in this query is outside the years 1 to 9999.',
  ],
];

function overflow(detail: string): string {
  const [, operation, type = '', operands] = /^Overflow in (\w+) of (\w+) \((-?\d+ \S -?\d+)\)/.exec(detail) ?? [];
  if (TYPES[type]) return `Overflow in ${operation} of ${TYPES[type]} (${operands}). CAST to a wider type first.`;
  const narrow = TYPES[/destination type (INT\d+)/.exec(detail)?.[1] ?? ''];
  if (narrow) return `A number in this query is out of the range of ${narrow}. CAST to a wider type first.`;
  if (/DECIMAL|HUGEINT|INT128/i.test(detail))
    return `A number in this query needs more than ${MAX_DIGITS} digits. Use double, or ROUND earlier.`;
  return 'A number in this query is out of the range of its type. CAST to a wider type first.';
}

function meaningOf(kind: string, detail: string): [ErrorCode, string] {
  const [, code, message] = KNOWN.find(([pattern]) => pattern.test(detail)) ?? [];
  if (code && message) return [code, message];
  // Our own SQL fails through error(), with whole sentences.
  if (kind === 'Invalid Input' && /[.?]$/.test(detail)) return ['evaluation_failed', detail];
  const isOverflow = /overflow|out of range/i.test(kind + detail) || /Could not c.*(?:DECIMAL|HUGEINT)/i.test(detail);
  if (isOverflow) return ['numeric_overflow', overflow(detail)];
  if (['Invalid Input', 'Conversion', 'Syntax', 'Invalid'].includes(kind))
    return [
      'evaluation_failed',
      'A function, a cast or a window frame in this query was given a value that it cannot take.',
    ];
  if (kind === 'Not implemented' || kind === 'Binder')
    return [
      'unsupported',
      "This query nests its parts in a way that is not supported. Move a subquery that names an outer query's columns into a WITH table, and join that.",
    ];
  return ['internal', 'The SQL engine failed.'];
}

/** DuckDB's failure in our terms. The user did not write the SQL that it speaks of. */
export function engineError(error: unknown, limits: Limits, confidential: boolean): S3RowsError {
  const message = messageOf(error);
  const [, kind = '', detail = message] =
    /^(?:Failed to [\w ]+: )*([\w ]+?) Error: (.*?)(?:\n\n.*)?$/s.exec(message) ?? [];
  if (/No space left|Disk quota/i.test(detail) || /failed to offload/i.test(detail)) return diskFull();
  if (kind === 'Out of Memory') {
    const subject = confidential ? 'The query, whose SSE-C or stream=>true rows may not spill to disk,' : 'The query';
    return limitError(limits, 'memoryBytes', subject);
  }
  if (/Max expression depth|memory exhausted/.test(detail))
    return limitError(limits, 'sqlDepth', 'The nesting of the statement');
  if (detail === RECURSION_MARKS.long) return limitError(limits, 'recursionSteps', 'A recursive WITH');
  if (detail === RECURSION_MARKS.endless)
    return limitError(limits, 'recursionSteps', 'A recursive WITH whose step has no WHERE never ends, so it');
  // Whatever DuckDB quotes may be a key or a confidential value.
  const cause = new Error(`${kind}: ${detail.split(/['"\n]|[ (]-?\d/)[0]}`);
  return new S3RowsError(...meaningOf(kind, detail), {}, { cause });
}
