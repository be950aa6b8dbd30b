import { pino, stdTimeFunctions, type Logger } from 'pino';
import type { ErrorCode } from '../core/errors.js';
import type { RouterOptions } from './options.js';

/** All that is kept of a request. It has no URL, header, SQL or message, since any of them can hold a secret. */
export interface RequestRecord {
  readonly requestId: string;
  readonly method: string;
  /** The route's template, such as `/v1/objects/{key}`. */
  readonly route: string;
  readonly status: number;
  readonly milliseconds: number;
  readonly caller?: string;
  readonly code?: ErrorCode;
  /** Where an internal error was thrown. */
  readonly stack?: readonly string[];
}

/** A log that nobody reads must not stop the service or fill its memory: past this backlog, lines are dropped. */
const BACKLOG_BYTES = 16 * 1024 * 1024;

export function createLog({ logLevel = 'info' }: RouterOptions): Logger {
  const options = {
    level: logLevel,
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return pino(options, {
    write: (line) => void (process.stderr.writableLength < BACKLOG_BYTES && process.stderr.write(line)),
  });
}
