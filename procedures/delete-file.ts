import { z } from 'zod';
import { ONE_OBJECT, sessiontoken } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';
import { request } from '../src/s3/request.js';
import { failureOf } from '../src/s3/store-errors.js';
import { locateObject } from '../src/s3/target.js';

export const deleteFile = defineProcedure({
  name: 'deleteFile',
  doc: 'Deletes an object. It is no error if there is none.',
  access: 'write',
  parameters: z.strictObject({ ...ONE_OBJECT, sessiontoken }),
  columns: [],
  // eslint-disable-next-line require-yield -- it has no rows
  async *run(args, context): AsyncGenerator<never> {
    const target = await locateObject({ ...args, encryption: 'none' }, context);
    const { endpoint, bucket, key } = target;
    const { signal } = context;
    await request(target, { action: 'delete', signal }, (client, sdk) =>
      client
        .send(new sdk.DeleteObjectCommand({ Bucket: bucket, Key: key }), { abortSignal: signal })
        .catch((error: unknown) => {
          // AWS answers 204 for a missing key, but not every store does.
          if (failureOf(error).name !== 'NoSuchKey') throw error;
        }),
    ).finally(() => context.changed({ endpoint, bucket, key }));
  },
});
