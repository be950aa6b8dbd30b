// The procedures' results in the forms that the service and the command need.
import { SaxesParser } from 'saxes';
import { z } from 'zod';
import type { Backend } from '../connector/api.js';
import type { CallOptions } from '../connector/options.js';
import { Lob } from '../core/lob.js';
import type { Value } from '../core/types.js';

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

function parseListing(xml: string): Listing {
  const listing: Listing = { bucket: '', folders: [], objects: [] };
  const texts = new Map<string, string>();
  const textOf = (name: string): string => texts.get(name) ?? '';
  let current = '';
  // A key may hold control characters, whose references only XML 1.1 allows.
  const parser = new SaxesParser({ defaultXMLVersion: '1.1', forceXMLVersion: true });
  parser.on('opentag', ({ name }) => void texts.set((current = name), ''));
  parser.on('text', (text) => void texts.set(current, textOf(current) + text));
  parser.on('closetag', ({ name }) => {
    current = '';
    if (name === 'Name') listing.bucket = textOf(name);
    if (name === 'NextContinuationToken') listing.nexttoken = textOf(name);
    if (name === 'CommonPrefixes') listing.folders.push(textOf('Prefix'));
    if (name !== 'Contents') return;
    const size = Number(textOf('Size'));
    listing.objects.push({ key: textOf('Key'), size, lastModified: textOf('LastModified'), etag: textOf('ETag') });
  });
  parser.write(xml).close();
  return listing;
}

/** One page of the `list` procedure. */
export function listObjects(backend: Backend, args: Arguments, options: CallOptions): Promise<Listing> {
  return withRow(backend, { procedure: 'list', args, options }, async ({ result }) =>
    parseListing(result instanceof Lob ? await result.text(options.signal) : String(result)),
  );
}
