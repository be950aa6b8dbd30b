import { z } from 'zod';
import { ONE_OBJECT, sessiontoken, versionid } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';
import { removeObject } from '../src/s3/remove.js';
import { locateObject } from '../src/s3/target.js';

export const deleteFile = defineProcedure({
  name: 'deleteFile',
  doc: 'Deletes an object. It is no error if there is none.',
  access: 'write',
  parameters: z.strictObject({ ...ONE_OBJECT, sessiontoken, versionid }),
  columns: [],
  // eslint-disable-next-line require-yield -- it has no rows
  async *run(args, context): AsyncGenerator<never> {
    const target = await locateObject({ ...args, encryption: 'none' }, context);
    await removeObject(target, context);
  },
});
