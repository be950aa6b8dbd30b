import { z } from 'zod';
import { namedFileColumns, openFiles } from '../src/s3/object-file.js';
import { MANY_OBJECTS, READING, encoding, sessiontoken } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';

export const getTextFiles = defineProcedure({
  name: 'getTextFiles',
  doc: 'Reads as text each object whose key matches a glob.',
  access: 'read',
  parameters: z.strictObject({ ...MANY_OBJECTS, ...READING, encoding, sessiontoken }),
  columns: namedFileColumns('clob'),
  run: (args, context) => openFiles('clob', args, context),
});
