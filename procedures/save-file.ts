import { Readable } from 'node:stream';
import { z } from 'zod';
import { S3RowsError } from '../src/core/errors.js';
import { isContents, lobOf, type Contents } from '../src/s3/contents.js';
import { ONE_OBJECT, encryption, encryptionkey, headerText, sessiontoken } from '../src/s3/parameters.js';
import { defineProcedure, type ProcedureContext } from '../src/s3/procedure.js';
import { locateObject } from '../src/s3/target.js';
import { upload } from '../src/s3/upload.js';

const contents: z.ZodType<Contents, Contents> = z
  .any()
  .refine(isContents, 'must be text, bytes, a LOB or a stream')
  .meta({ description: 'Text, which is stored as UTF-8, or bytes, a LOB or a stream of any length.' });

function warnAbout(text: string, context: ProcedureContext): void {
  if (text.includes('\\n') && !/[\r\n]/.test(text)) {
    const detail =
      'The contents hold \\n and no line break. A backslash in a literal is saved as a backslash; ' +
      "write UNESCAPE('...') to make line breaks.";
    context.warn({ code: 'literal_backslash', detail });
  }
  const { encoding = 'UTF-8' } = context.source.options;
  if (!/^utf-?8$/i.test(encoding) && Buffer.byteLength(text) > text.length) {
    const detail = `The text is saved as UTF-8, but the configured encoding is ${encoding}. Read it with encoding=>'UTF-8'.`;
    context.warn({ code: 'saved_as_utf8', detail });
  }
}

export const saveFile = defineProcedure({
  name: 'saveFile',
  doc: 'Stores an object, whole or not at all.',
  access: 'write',
  parameters: z.strictObject({
    ...ONE_OBJECT,
    contents,
    encryption,
    encryptionkey,
    contenttype: headerText().optional().meta({ description: "The object's media type." }),
    ifmatch: headerText().optional().meta({ description: 'Saves only over the version that has this ETag.' }),
    overwrite: z.boolean().default(true).meta({ description: 'When false, saves only if the key is free.' }),
    sessiontoken,
  }),
  // SQL gets no result, as in Teiid. The row is for the library and REST.
  columns: [],
  async *run(args, context) {
    // An error before the first read would end the process. The read still meets it.
    if (args.contents instanceof Readable) args.contents.on('error', () => {});
    if (args.ifmatch !== undefined && !args.overwrite) {
      const message = 'ifmatch replaces an object and overwrite=>false forbids that. Give only one of them.';
      throw new S3RowsError('invalid_argument', message);
    }
    const target = await locateObject(args, context);
    const lob = lobOf(args.contents);
    if (typeof args.contents === 'string') warnAbout(args.contents, context);
    const textType = typeof args.contents === 'object' ? undefined : 'text/plain; charset=utf-8';
    const options = { contentType: args.contenttype ?? textType, ifMatch: args.ifmatch, overwrite: args.overwrite };
    yield await upload(target, lob, options, context);
  },
});
