import { MAX_DIGITS } from '../../core/decimal.js';
import { messageOf, S3RowsError, type ErrorCode, type ErrorPlace } from '../../core/errors.js';
import { REFUSAL_MARK } from '../../dialects/spark.js';

/** The refusal of what Spark cannot do with our meaning. `subject` completes "The engine spark does not take ...". */
export const refusal = (subject: string, place: ErrorPlace = {}, advice = 'Use the engine duckdb.'): S3RowsError =>
  new S3RowsError('unsupported', `The engine spark does not take ${subject}. ${advice}`, place);

/** gRPC's statuses that mean that no query was heard. */
const UNREACHED = new Set([4, 14]);
const UNAUTHENTICATED = 16;

/** Spark's conditions, and what we say for each. The first match counts. */
const CONDITIONS: readonly (readonly [RegExp, ErrorCode, string?])[] = [
  [/DIVIDE_BY_ZERO|REMAINDER_BY_ZERO/, 'evaluation_failed', 'Division by zero. NULLIF(divisor, 0) makes it null.'],
  [
    /NUMERIC_VALUE_OUT_OF_RANGE|DECIMAL_PRECISION_EXCEEDS|NUMERIC_OUT_OF_SUPPORTED_RANGE/,
    'numeric_overflow',
    `A number in this query needs more than ${MAX_DIGITS} digits. Use double, or ROUND earlier.`,
  ],
  [/OVERFLOW/, 'numeric_overflow', 'A number in this query overflows its type. CAST to a wider type first.'],
  [/TOO_MANY_ROWS/, 'evaluation_failed', 'A subquery used as a value, or a LOOKUP, gave more than one row.'],
  [/^(?:INVALID_PARAMETER_VALUE|INVALID_FORMAT|CAST_INVALID_INPUT|MALFORMED_CHARACTER_CODING)/, 'evaluation_failed'],
];

/** What the analyser says of SQL that is sound but beyond it. */
const BEYOND =
  /^(?:UNSUPPORTED_|INVALID_(?:LIMIT|WINDOW|SUBQUERY|NON_DET|LATERAL|WHERE)|DATATYPE_MISMATCH|AGGREGATE_|.*WINDOW|.*SUBQUERY|INCOMPATIBLE_JOIN|UNRESOLVED_COLUMN)/;

/** Spark's failure in our terms. */
export function sparkError(error: unknown, target: string): S3RowsError {
  const { code, details = messageOf(error) } = error as { code?: number; details?: string };
  if (code === UNAUTHENTICATED)
    return new S3RowsError('engine_failed', `Spark at ${target} refused the token. Check token= in the Spark URL.`);
  if (code !== undefined && UNREACHED.has(code))
    return new S3RowsError('engine_failed', `Spark at ${target} cannot be reached: ${details}. Check the Spark URL.`);
  const raised = /\[USER_RAISED_EXCEPTION\] (.*?)(?: SQLSTATE: P0001|$)/s.exec(details)?.[1];
  if (raised?.startsWith(REFUSAL_MARK)) return refusal(raised.slice(REFUSAL_MARK.length));
  if (raised !== undefined) return new S3RowsError('evaluation_failed', raised);
  const [, condition = '', text = details] = /\[([A-Z_\d.]{6,})\] (.*)/.exec(details) ?? [];
  const summary = text
    .split('\n')[0]!
    .replace(/ SQLSTATE.*/, '')
    .slice(0, 600);
  const packed = condition.startsWith('FAILED_READ_FILE.NO_HINT') && /s3a:\S*\.gz(?=\.)/.exec(summary)?.[0];
  if (packed) return refusal(`${packed}, which it failed to read as gzip`);
  const [, ours, message = summary] = CONDITIONS.find(([pattern]) => pattern.test(condition)) ?? [];
  if (ours) return new S3RowsError(ours, message);
  if (BEYOND.test(condition) || /^Window function|Correlated column/.test(summary))
    return refusal(`this query, of which Spark says: ${summary.replace(/\.$/, '')}`);
  return new S3RowsError('engine_failed', `Spark failed: ${condition && `[${condition}] `}${summary}`);
}
