// How a request ends, for its client, the log and the metrics.
import type { Logger } from 'pino';
import { abortError, S3RowsError } from '../core/errors.js';
import { framesOf } from './frames.js';
import type { RequestRecord } from './log.js';
import type { Metrics } from './metrics.js';

export type Outcome = Pick<RequestRecord, 'status' | 'code' | 'stack'>;

/** `started` is by `performance.now`. A routine request, such as a health check, is logged at `debug` unless it fails. */
export type Recorder = (request: Omit<RequestRecord, 'milliseconds'>, started: number, isRoutine?: boolean) => void;

/** What the client is told. The message of an error that is not ours may hold a secret. */
export function failureOf(error: unknown, signal: AbortSignal, requestId: string): S3RowsError {
  const reason = signal.aborted ? abortError(signal) : undefined;
  // A stopped COPY adds to the reason what has become of its objects.
  if (error instanceof S3RowsError && error.code === (reason ?? error).code) return error;
  if (reason) return reason;
  return new S3RowsError('internal', `The service failed. Its log has the place, under the request id ${requestId}.`);
}

export const outcomeOf = ({ status, code }: S3RowsError, cause: unknown): Outcome => ({
  status,
  code,
  stack: code === 'internal' ? framesOf(cause) : undefined,
});

export function createRecorder(metrics: Metrics, log: Logger): Recorder {
  return (request, started, isRoutine) => {
    const record = { ...request, milliseconds: Math.round((performance.now() - started) * 10) / 10 };
    metrics.count(record);
    if (record.status >= 500) log.error(record, 'request');
    else log[isRoutine && !record.code ? 'debug' : 'info'](record, 'request');
  };
}
