/** Every error code, with the HTTP status that the service answers it with. Codes are stable. */
const STATUS = {
  syntax_error: 400,
  unknown_name: 400,
  ambiguous_name: 400,
  type_mismatch: 400,
  invalid_query: 400,
  invalid_argument: 400,
  invalid_configuration: 400,
  unsupported: 400,
  missing_setting: 400,
  encryption_key_missing: 400,
  encryption_key_malformed: 400,
  lob_consumed: 400,
  unauthenticated: 401,
  forbidden: 403,
  access_denied: 403,
  credentials_expired: 403,
  encryption_key_wrong: 403,
  object_not_found: 404,
  bucket_not_found: 404,
  not_found: 404,
  method_not_allowed: 405,
  not_acceptable: 406,
  query_timeout: 408,
  object_changed: 409,
  object_archived: 409,
  precondition_failed: 412,
  limit_exceeded: 413,
  unsupported_media_type: 415,
  range_not_satisfiable: 416,
  invalid_value: 422,
  ambiguous_value: 422,
  malformed_file: 422,
  wrong_format: 422,
  invalid_encoding: 422,
  header_mismatch: 422,
  numeric_overflow: 422,
  evaluation_failed: 422,
  too_busy: 429,
  cancelled: 499,
  internal: 500,
  store_failed: 502,
  engine_failed: 502,
  not_ready: 503,
  shutting_down: 503,
  store_timeout: 504,
  disk_full: 507,
} as const;

/** The stable name of a kind of failure. */
export type ErrorCode = keyof typeof STATUS;

/** Where a failure is. */
export interface ErrorPlace {
  /** The object's key. */
  readonly key?: string;
  /** The line of the object, or of the SQL when `offset` is set; from 1. */
  readonly line?: number;
  /** A column's name, or a position in the line from 1. */
  readonly column?: string | number;
  /** A workbook's cell, such as `B6`. */
  readonly cell?: string;
  /** The text that did not fit. */
  readonly value?: string;
  /** The position in the SQL, in UTF-16 units from 0. */
  readonly offset?: number;
  /** The name of the limit that was passed. */
  readonly limit?: string;
}

/** The one error that s3rows throws. `message` names the cause, the place and what to do; it never holds a secret. */
export class S3RowsError extends Error {
  override readonly name = 'S3RowsError';
  readonly code: ErrorCode;
  readonly place: ErrorPlace;

  constructor(code: ErrorCode, message: string, place: ErrorPlace = {}, options?: { readonly cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.place = place;
  }

  /** The HTTP status for this failure. */
  get status(): number {
    return STATUS[this.code];
  }
}

/** Something that was worked out or passed over, and that the caller should know. */
export interface Warning {
  readonly code: string;
  readonly detail: string;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The error for an aborted signal: its own reason when that is one of ours, such as a time limit. */
export function abortError(signal: AbortSignal): S3RowsError {
  return signal.reason instanceof S3RowsError ? signal.reason : new S3RowsError('cancelled', 'The call was cancelled.');
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Text from a file or a query, in quotes and cut to a length that suits a message. */
export function quoted(text: string): string {
  return `'${text.length > 80 ? `${text.slice(0, 80)}…` : text}'`;
}

/** A count with its noun, such as `2 errors`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
