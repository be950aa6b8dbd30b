import { S3RowsError, type ErrorPlace } from './errors.js';

const MIB = 1024 * 1024;

/** The limits, each of which the configuration can change. */
export interface Limits {
  /** Bytes in a JSON request body. */
  readonly bodyBytes: number;
  /** Bytes in an object uploaded to the service. */
  readonly uploadBytes: number;
  /** Characters in a statement. */
  readonly sqlLength: number;
  /** Levels of nesting in a statement. */
  readonly sqlDepth: number;
  /** Steps of one recursive WITH. */
  readonly recursionSteps: number;
  /** Columns in one file. */
  readonly fileColumns: number;
  /** Characters in one field, cell or text node. */
  readonly fieldLength: number;
  /** Characters in one line or record. */
  readonly lineLength: number;
  /** Levels of nesting in XML or JSON. */
  readonly xmlDepth: number;
  /** Characters that the entities of one XML document expand to. */
  readonly entityLength: number;
  /** Bytes that one packed object unpacks to. */
  readonly unzippedBytes: number;
  /** Bytes of a document that has to be held whole: a LOB used as a value, an XML tree, an .xls workbook. */
  readonly documentBytes: number;
  /** Seconds from a query's start until its rows are ready. */
  readonly querySeconds: number;
  /** Bytes of memory for the SQL engine, which spills to disk past it. A reader's heap may take twice as much. */
  readonly memoryBytes: number;
  /** Bytes of scratch files: rows that wait for the engine or the caller, and what the engine spills. */
  readonly scratchBytes: number;
  /** Queries that run at once. */
  readonly runningQueries: number;
  /** Queries that wait for their turn. */
  readonly waitingQueries: number;
  /** Seconds for which the store may stay silent before a request is tried again. */
  readonly storeIdleSeconds: number;
  /** Tries of one request to the store. */
  readonly storeAttempts: number;
  /** Bytes in the cache folder. */
  readonly cacheBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 64 * MIB,
  uploadBytes: 1024 * 1024 * MIB,
  sqlLength: MIB,
  sqlDepth: 256,
  recursionSteps: 500_000,
  fileColumns: 100_000,
  fieldLength: 32 * MIB,
  lineLength: 64 * MIB,
  xmlDepth: 1000,
  entityLength: 16 * MIB,
  unzippedBytes: 64 * 1024 * MIB,
  documentBytes: 256 * MIB,
  querySeconds: 3600,
  memoryBytes: 1024 * MIB,
  scratchBytes: 100 * 1024 * MIB,
  runningQueries: 16,
  waitingQueries: 256,
  storeIdleSeconds: 10,
  storeAttempts: 5,
  cacheBytes: 10 * 1024 * MIB,
};

/** `S3ROWS_LIMIT_SQL_LENGTH` for `sqlLength`. */
export const limitVariable = (name: keyof Limits): string =>
  `S3ROWS_LIMIT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

/** The refusal of `subject`, such as "Line 7 of a.csv", for passing a limit. */
export function limitError(limits: Limits, name: keyof Limits, subject: string, place: ErrorPlace = {}): S3RowsError {
  const message = `${subject} passes the limit ${name} (${limits[name]}). ${limitVariable(name)} raises it.`;
  return new S3RowsError('limit_exceeded', message, { ...place, limit: name });
}
