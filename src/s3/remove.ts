import type { ProcedureContext } from './procedure.js';
import { request } from './request.js';
import { failureOf } from './store-errors.js';
import { bucketInput, type ObjectTarget } from './target.js';

/** Deletes an object. It is no error if there is none. With `tidying`, neither cancelling nor closing stops it. */
export async function removeObject(target: ObjectTarget, context: ProcedureContext, tidying = false): Promise<void> {
  const { endpoint, bucket, key, versionId } = target;
  const signal = tidying ? undefined : context.signal;
  const input = { ...bucketInput(target), Key: key, VersionId: versionId };
  await request(target, { action: 'delete', signal, tidying }, (client, sdk) =>
    client.send(new sdk.DeleteObjectCommand(input), { abortSignal: signal }).catch((error: unknown) => {
      // AWS answers 204 for a missing key, but not every store does.
      if (failureOf(error).name !== 'NoSuchKey') throw error;
    }),
  ).finally(() => context.changed({ endpoint, bucket, key }));
}
