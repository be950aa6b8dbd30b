import { z } from 'zod';
import { namedFileColumns, openFiles } from '../src/s3/object-file.js';
import { MANY_OBJECTS, READING, sessiontoken } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';

export const getFiles = defineProcedure({
  name: 'getFiles',
  doc: 'Reads as bytes each object whose key matches a glob.',
  access: 'read',
  parameters: z.strictObject({ ...MANY_OBJECTS, ...READING, sessiontoken }),
  columns: namedFileColumns('blob'),
  run: (args, context) => openFiles('blob', args, context),
});
