// The format and the layout of a file, for a query that declares no columns.
import { S3RowsError, type Warning } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import type { Format, Head, Layout, LayoutOptions, LayoutRequest, Spec } from '../format.js';
import { FORMATS, formatByTail, formatNamed, readerOf } from '../formats.js';
import { ByteStream } from '../input/byte-stream.js';
import { fileName, sentence } from '../input/file-name.js';
import { SIGNATURE_BYTES } from '../input/sniff.js';
import { unpack } from '../input/unpack.js';
import type { ReadContext } from '../specs.js';

export { mergeProfiles } from './merge.js';

/** A warning about one column's values names it as its file does. */
export type ReadWarning = Warning & { readonly column?: string };

/** One table of a file, with where it comes from. Plain JSON. */
export interface Profile extends Layout<Spec> {
  readonly format: string;
  readonly key?: string;
  readonly warnings: readonly ReadWarning[];
}

export interface ProfileRequest extends LayoutRequest<Spec> {
  readonly like?: Profile;
}

async function headOf(lob: Lob, context: ReadContext): Promise<Head> {
  const contents = new ByteStream(unpack(lob, context));
  const bytes = await contents.peek(SIGNATURE_BYTES).finally(() => contents.close());
  const text = bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/, '');
  const name = (lob.source.key ?? '').toLowerCase().replace(/(?:\.(?:gz|gzip|zip|zst|zstd|bz2)){1,3}$/, '');
  return { bytes, text, extension: /\.(\w+)$/.exec(name)?.[1] };
}

async function profilesAs(format: Format, lob: Lob, request: ProfileRequest, context: ReadContext): Promise<Profile[]> {
  const { key } = lob.source;
  const warnings: ReadWarning[] = [];
  const like = request.like?.format === format.name ? request.like : undefined;
  const reader = await readerOf(format);
  const layouts = await reader.layouts(lob, { ...request, like }, { ...context, warn: (each) => warnings.push(each) });
  if (layouts.some(({ spec }) => spec && spec.columns.length > context.limits.fileColumns))
    throw limitError(context.limits, 'fileColumns', sentence(fileName(key)), { key });
  return layouts.map((layout) => ({ ...layout, format: format.name, key, warnings }));
}

/** The tables of a file. Its format is the one that the options state, or else the one that its contents show. */
export async function profilesOf(lob: Lob, request: ProfileRequest, context: ReadContext): Promise<Profile[]> {
  const stated = formatNamed(request.options.format);
  if (stated) return profilesAs(stated, lob, request, context);
  const likely = formatByTail(lob.source.key);
  try {
    if (likely) return await profilesAs(likely, lob, request, context);
  } catch (error) {
    if (!(error instanceof S3RowsError) || error.code !== 'wrong_format') throw error;
  }
  const head = await headOf(lob, context);
  return profilesAs(
    FORMATS.find((format) => format.recognises(head))!,
    lob,
    request,
    context,
  );
}

/** A file's one table, from all its rows. */
export async function profile(lob: Lob, context: ReadContext, options: LayoutOptions = {}): Promise<Profile> {
  return (await profilesOf(lob, { options, extent: 'all' }, context))[0]!;
}
