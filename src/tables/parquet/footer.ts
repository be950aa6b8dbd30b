import { parquetMetadata, type FileMetaData, type ParquetParsers } from 'hyparquet';
import { messageOf, S3RowsError } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import { readRange, readTail } from '../../core/ranges.js';
import { fileName } from '../input/file-name.js';
import type { ReadContext } from '../specs.js';
import { damagedParquet } from './errors.js';
import { thinFooter } from './thin-footer.js';

/** Holds the footer of most files, so that one request is enough. */
const TAIL_BYTES = 64 * 1024;
/** The footer's length, and `PAR1`. */
const TRAILER_BYTES = 8;
const MAGIC_BYTES = 4;

const asStored = <T>(value: T): T => value;

/** Statistics stay as the file has them: a Date has no microseconds, and text no longer sorts by its bytes. */
const PARSERS: Partial<ParquetParsers> = {
  dateFromDays: asStored,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  stringFromBytes: asStored,
  uuidFromBytes: asStored,
};

/** The bytes of a file's footer, with its trailer. */
export async function fetchFooter(lob: Lob, { limits, signal }: ReadContext): Promise<Buffer> {
  const { key, size = 0 } = lob.source;
  const tail = await readTail(lob, TAIL_BYTES, signal);
  const magic = tail.toString('latin1', Math.max(0, tail.length - MAGIC_BYTES));
  if (magic === 'PARE') {
    const message = `${fileName(key)} uses Parquet's own encryption, which s3rows does not read. It does read SSE-C.`;
    throw new S3RowsError('unsupported', message, { key });
  }
  if (magic !== 'PAR1' || size < MAGIC_BYTES + TRAILER_BYTES) {
    throw damagedParquet(key, 'it does not end with PAR1, so it is cut off or of another format');
  }
  const length = tail.readUInt32LE(tail.length - TRAILER_BYTES) + TRAILER_BYTES;
  if (length > size - MAGIC_BYTES) throw damagedParquet(key, 'its footer is said to be longer than the file');
  if (length > limits.documentBytes) {
    throw limitError(limits, 'documentBytes', `The footer of ${fileName(key)}`, { key });
  }
  if (length <= tail.length) return tail.subarray(-length);
  return Buffer.concat([await readRange(lob, [size - length, size - tail.length], signal), tail]);
}

/** Of each row group's chunks, only those at the given places are described. */
export function parseFooter(bytes: Buffer, key: string | undefined, chunks: Iterable<number> = []): FileMetaData {
  try {
    return parquetMetadata(thinFooter(bytes, new Set(chunks)), { parsers: PARSERS, geoparquet: false });
  } catch (cause) {
    throw damagedParquet(key, `its footer is damaged (${messageOf(cause)})`, cause);
  }
}
