import { z } from 'zod';
import { fileColumns, openFile } from '../src/s3/object-file.js';
import { ONE_OBJECT, READING, encoding, sessiontoken, versionid } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';

export const getTextFile = defineProcedure({
  name: 'getTextFile',
  doc: 'Reads an object as text.',
  access: 'read',
  parameters: z.strictObject({ ...ONE_OBJECT, ...READING, encoding, sessiontoken, versionid }),
  columns: fileColumns('clob'),
  run: (args, context) => openFile('clob', args, context),
});
