import { z } from 'zod';
import { fileColumns, openFile } from '../src/s3/object-file.js';
import { ONE_OBJECT, READING, sessiontoken, versionid } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';

export const getFile = defineProcedure({
  name: 'getFile',
  doc: 'Reads an object as bytes.',
  access: 'read',
  parameters: z.strictObject({ ...ONE_OBJECT, ...READING, sessiontoken, versionid }),
  columns: fileColumns('blob'),
  run: (args, context) => openFile('blob', args, context),
});
