// Failures as PostgreSQL's clients know them: by SQLSTATE, with the place in its own fields.
import { S3RowsError, type ErrorCode, type Warning } from '../../core/errors.js';

const SQL_STATES: Readonly<Record<ErrorCode, string>> = {
  syntax_error: '42601',
  unknown_name: '42704',
  ambiguous_name: '42702',
  type_mismatch: '42804',
  invalid_query: '42000',
  invalid_argument: '22023',
  invalid_configuration: 'F0000',
  unsupported: '0A000',
  missing_setting: 'F0000',
  encryption_key_missing: '22023',
  encryption_key_malformed: '22023',
  lob_consumed: '0F001',
  unauthenticated: '28P01',
  forbidden: '42501',
  access_denied: '42501',
  credentials_expired: '42501',
  encryption_key_wrong: '42501',
  object_not_found: '58P01',
  bucket_not_found: '58P01',
  not_found: '42704',
  method_not_allowed: '0A000',
  not_acceptable: '0A000',
  query_timeout: '57014',
  object_changed: '40001',
  object_archived: '55000',
  precondition_failed: '55000',
  limit_exceeded: '54000',
  unsupported_media_type: '0A000',
  range_not_satisfiable: '22023',
  invalid_value: '22P02',
  ambiguous_value: '22P02',
  malformed_file: '22P04',
  wrong_format: '22P04',
  invalid_encoding: '22021',
  header_mismatch: '22P04',
  numeric_overflow: '22003',
  evaluation_failed: '22000',
  too_busy: '53000',
  cancelled: '57014',
  internal: 'XX000',
  store_failed: '58030',
  engine_failed: '58000',
  not_ready: '57P03',
  shutting_down: '57P01',
  store_timeout: '58030',
  disk_full: '53100',
};

/** Where PostgreSQL tells apart what one code of ours covers, and drivers have an exception for each. */
const FINER_STATES: readonly (readonly [code: ErrorCode, message: RegExp, state: string])[] = [
  ['unknown_name', /\bno (?:table|view)\b/i, '42P01'],
  ['unknown_name', /\bno column\b/i, '42703'],
  ['unknown_name', /\bno (?:function|procedure)\b/i, '42883'],
  ['evaluation_failed', /\bby zero\b/i, '22012'],
];

/** A failure of the protocol or the session, for which PostgreSQL has a state of its own. */
export class PgError extends S3RowsError {
  constructor(
    readonly state: string,
    code: ErrorCode,
    message: string,
  ) {
    super(code, message);
  }
}

const BROKEN = '08P01';

/** After it, the connection is closed. */
export const brokenMessage = (message: string): PgError => new PgError(BROKEN, 'invalid_argument', message);

export const isBroken = (error: unknown): boolean => error instanceof PgError && error.state === BROKEN;

const CHANGED_COLUMNS = "The statement's columns have changed since it was described. Prepare it again.";

export const changedColumns = (): S3RowsError => new S3RowsError('unsupported', CHANGED_COLUMNS);

/** The fields of an ErrorResponse or a NoticeResponse. */
export interface Report {
  readonly severity: 'FATAL' | 'ERROR' | 'WARNING';
  readonly state: string;
  readonly message: string;
  /** Our own code, which goes where PostgreSQL names its routine. */
  readonly routine: string;
  /** In characters, from 1. */
  readonly position?: number;
  readonly table?: string;
  readonly column?: string;
}

function stateOf(error: S3RowsError): string {
  if (error instanceof PgError) return error.state;
  const finer = FINER_STATES.find(([code, pattern]) => code === error.code && pattern.test(error.message));
  return finer?.[2] ?? SQL_STATES[error.code];
}

/** A client shows the position in its own way, so the line and the excerpt are left out. */
const withoutPlace = (message: string): string =>
  message.replace(/^Line \d+, column \d+: /, '').replace(/\n {2}.*\n +\^$/, '');

/** A statement in the text that the client sent. */
export interface Source {
  readonly text: string;
  readonly start: number;
}

export function reportOf(error: S3RowsError, severity: Report['severity'], source?: Source): Report {
  const { offset, key, column } = error.place;
  const before = offset === undefined ? undefined : source?.text.slice(0, source.start + offset);
  return {
    severity,
    state: stateOf(error),
    message: before === undefined ? error.message : withoutPlace(error.message),
    // By this routine's name, drivers know to prepare the statement again by themselves.
    routine: error.message === CHANGED_COLUMNS ? 'RevalidateCachedQuery' : error.code,
    position: before === undefined ? undefined : before.replace(/[\udc00-\udfff]/g, '').length + 1,
    table: key,
    column: typeof column === 'string' ? column : undefined,
  };
}

export const noticeOf = ({ code, detail }: Warning): Report => ({
  severity: 'WARNING',
  state: '01000',
  message: detail,
  routine: code,
});
