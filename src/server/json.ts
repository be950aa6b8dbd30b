// JSON from outside: read without losing digits, and checked against a schema.
import { isInteger, isSafeNumber, parse as parseExactly } from 'lossless-json';
import type { z } from 'zod';
import { quoted, S3RowsError } from '../core/errors.js';
import { suggestion } from '../core/nearest.js';

function exactNumber(digits: string): number | bigint | string {
  if (isInteger(digits)) return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
  return isSafeNumber(digits) ? Number(digits) : digits;
}

/** JSON in which a number that a double cannot hold keeps its digits, as a bigint or as a decimal's text. */
export function parseJson(text: string, subject: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return /[:,[]\s*-?[\d.]{16}/.test(text) ? parseExactly(text, null, exactNumber) : value;
  } catch (error) {
    // The parser's own message quotes the text, which may hold a secret.
    const position = / at position \d+/.exec(String(error))?.[0] ?? '';
    throw new S3RowsError('invalid_argument', `${subject} is not valid JSON${position}. Check its quotes and commas.`);
  }
}

/** `value` as `schema` reads it; `subject` names it in the refusal, such as "the request body". */
export function validated<Schema extends z.ZodObject>(
  schema: Schema,
  value: unknown,
  subject: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.map((issue) => {
    const place = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
    if (issue.code !== 'unrecognized_keys') return `${place}${issue.message}.`;
    const name = issue.keys[0] ?? '';
    return `${place}${quoted(name)} is not a known name.${place ? '' : suggestion(name, Object.keys(schema.shape))}`;
  });
  throw new S3RowsError('invalid_argument', `Correct ${subject}. ${faults.slice(0, 5).join(' ')}`);
}
