import type { Cursor } from '../core/cursor.js';
import { FORMATS, writeResult, type FormatName } from './formats.js';
import { PACKINGS, bytesOf, packed, type Packing } from './packing.js';
import type { WriteOptions } from './text.js';

export interface FileKind extends WriteOptions {
  readonly format: FormatName;
  readonly packing?: Packing;
}

export const contentTypeOf = ({ format, packing }: FileKind): string =>
  (packing ? PACKINGS[packing] : FORMATS[format]).contentType;

/** A result as the bytes of a file. */
export function fileBytes(cursor: Cursor, kind: FileKind): AsyncIterable<Uint8Array> {
  const chunks = writeResult(cursor, kind.format, kind);
  return kind.packing ? packed(chunks, kind.packing) : bytesOf(chunks);
}
