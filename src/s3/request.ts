import { setTimeout as sleep } from 'node:timers/promises';
import type { S3Client } from '@aws-sdk/client-s3';
import { S3RowsError, throwIfAborted } from '../core/errors.js';
import { waitForTurn } from '../core/turns.js';
import { unlessAborted } from './cancellation.js';
import { loadSdk, type Sdk } from './clients.js';
import { pauseAfter } from './pause.js';
import { remember } from './remember.js';
import { failureOf, isTransient, mayBeStale, storeError, type Failure, type Action } from './store-errors.js';
import { isRegion, type BucketTarget } from './target.js';

interface RequestOptions {
  readonly action: Action;
  readonly signal?: AbortSignal;
  /** A count that grows as the work advances. A try that advanced it is not held against the limit. */
  readonly progress?: () => number;
  /** The request tidies up, so it is sent even while the source closes. */
  readonly tidying?: boolean;
}

const MAX_REMEMBERED_REGIONS = 1024;

/**
 * Runs `attempt` until it succeeds: again after a transient failure, in the region that a redirect names, and with
 * fresh credentials once they have expired. An `S3RowsError` from it is final; any other failure becomes one.
 */
export async function request<Result>(
  target: BucketTarget,
  { action, signal, progress, tidying }: RequestOptions,
  attempt: (client: S3Client, sdk: Sdk) => Promise<Result>,
): Promise<Result> {
  const { source, limits } = target;
  const sdk = await loadSdk();
  const bucketName = `${target.endpoint}/${target.bucket}`;
  const checkCancelled = (): void => {
    throwIfAborted(signal);
    if (!tidying) throwIfAborted(source.closing);
  };
  // A caller's own client keeps its region and its credentials.
  const { client } = source.options;
  let failures: Failure[] = [];
  let redirected = client !== undefined;
  let renewed = false;
  for (;;) {
    await waitForTurn();
    checkCancelled();
    const connection = {
      ...target.connection,
      region: source.bucketRegions.get(bucketName) ?? target.connection.region,
    };
    const before = progress?.();
    try {
      // The wait for credentials does not heed the signal by itself.
      return await unlessAborted(attempt(client ?? source.clients.get(sdk, connection), sdk), signal);
    } catch (error) {
      checkCancelled();
      if (error instanceof S3RowsError) throw error;
      const failure = failureOf(error);
      const { region, status = 500 } = failure;
      if (!redirected && status <= 400 && region && region !== connection.region && isRegion(region)) {
        remember(source.bucketRegions, bucketName, region, MAX_REMEMBERED_REGIONS);
        redirected = true;
      } else if (!renewed && mayBeStale(failure) && connection.credentials === 'configured') {
        source.clients.drop(connection);
        renewed = true;
      } else if (progress?.() !== before) {
        failures = [];
        renewed = false;
      } else if (isTransient(failure) && failures.push(failure) < limits.storeAttempts) {
        await sleep(pauseAfter(failures), undefined, { signal }).catch(checkCancelled);
      } else {
        throw storeError(error, target, action);
      }
    }
  }
}
