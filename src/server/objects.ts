// The procedures' results in the forms that the service and the command need.
import { z } from 'zod';
import type { Backend } from '../connector/api.js';
import type { CallOptions } from '../connector/options.js';
import type { Value } from '../core/types.js';
import { listPage } from '../s3/listing.js';
import type { Procedure } from '../s3/procedure.js';
import { locateBucket } from '../s3/target.js';

type Arguments = Readonly<Record<string, unknown>>;
type Row = Readonly<Record<string, Value | undefined>>;

/** Calls a procedure, and lends its one row to `use` while the call is open. */
export async function withRow<Result>(
  backend: Backend,
  call: { readonly procedure: string; readonly args: Arguments; readonly options: CallOptions },
  use: (row: Row) => Result | Promise<Result>,
): Promise<Result> {
  const cursor = await backend.call(call.procedure, call.args, call.options);
  try {
    const rows: Value[][] = [];
    for await (const batch of cursor.batches()) rows.push(...batch);
    return await use(Object.fromEntries(cursor.columns.map(({ name }, index) => [name, rows[0]?.[index]])));
  } finally {
    await cursor.close();
  }
}

export const LISTING = z.object({
  bucket: z.string(),
  folders: z.array(z.string()).describe('The distinct prefixes up to the next delimiter.'),
  objects: z.array(z.object({ key: z.string(), size: z.int(), lastModified: z.string(), etag: z.string() })),
  nexttoken: z.string().optional().describe('Present when there is another page.'),
});

type Listing = z.output<typeof LISTING>;

/** The `list` procedure, with its parameters and its rights, giving its page as data. */
const asData = (list: Procedure): Procedure<Procedure['parameters'], Listing> => ({
  ...list,
  async *run(args, context) {
    const target = await locateBucket({ ...args, encryption: 'none' }, context);
    const { folders, objects, nexttoken } = await listPage(target, args, context.signal);
    yield {
      bucket: target.bucket,
      folders: [...folders],
      objects: objects.map(({ key, size, lastModified, etag = '' }) => ({
        key,
        size,
        lastModified: lastModified?.toISOString() ?? '',
        etag,
      })),
      nexttoken,
    };
  },
});

/** One page of a bucket's listing. */
export async function listObjects(backend: Backend, args: Arguments, options: CallOptions): Promise<Listing> {
  const list = backend.procedures.find(({ name }) => name === 'list')!;
  const { rows } = await backend.invoke(asData(list), args, options);
  return rows[0] as Listing;
}
