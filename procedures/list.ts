import { z } from 'zod';
import { listingXml } from '../src/s3/listing-xml.js';
import { pageFor } from '../src/s3/listing.js';
import { accesskey, bucket, region, secretkey, sessiontoken } from '../src/s3/parameters.js';
import { defineProcedure } from '../src/s3/procedure.js';

export const list = defineProcedure({
  name: 'list',
  doc: "Lists a page of a bucket's objects, as S3's ListBucketResult XML.",
  access: 'read',
  parameters: z.strictObject({
    bucket,
    region,
    accesskey,
    secretkey,
    nexttoken: z.string().optional().meta({ description: 'The NextContinuationToken of the page before.' }),
    prefix: z.string().optional().meta({ description: 'Lists only the keys that start with this.' }),
    delimiter: z.string().optional().meta({ description: 'Groups keys up to this text as CommonPrefixes.' }),
    maxkeys: z
      .int32({ error: 'is too large' })
      .min(0, 'cannot be negative')
      .optional()
      .meta({ description: 'The most entries in the page. S3 gives 1,000 at most.' }),
    sessiontoken,
  }),
  columns: [{ name: 'result', type: 'clob' }],
  async *run(args, context) {
    const page = await pageFor(args, context);
    yield { result: listingXml(page.bucket, args, page) };
  },
});
