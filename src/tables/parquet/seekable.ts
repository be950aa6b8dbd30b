import { S3RowsError } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { Lob } from '../../core/lob.js';
import { hasRanges, readRange, readTail } from '../../core/ranges.js';
import { fileName, unpack } from '../input/index.js';
import type { ReadContext } from '../specs.js';

const MAGIC = /^PAR[1E]$/;

/** Whether the stored bytes are themselves the Parquet file, if only a cut-off one. */
export async function isSeekable(lob: Lob, signal?: AbortSignal): Promise<boolean> {
  if (!hasRanges(lob)) return false;
  if (MAGIC.test((await readTail(lob, 4, signal)).toString('latin1'))) return true;
  return MAGIC.test((await readRange(lob, [0, 4], signal)).toString('latin1'));
}

/** A file that is packed as a whole, or that comes as a stream, has to be held to reach its footer. */
export async function holdWhole(lob: Lob, context: ReadContext): Promise<Lob> {
  const { key } = lob.source;
  const { limits } = context;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of unpack(lob, context)) {
    if (size < 4 && size + chunk.length >= 4 && !MAGIC.test(Buffer.concat([...chunks, chunk], 4).toString('latin1'))) {
      break;
    }
    size += chunk.length;
    if (size > limits.documentBytes) throw limitError(limits, 'documentBytes', `Holding ${fileName(key)}`, { key });
    chunks.push(chunk);
  }
  if (size < 4) {
    throw new S3RowsError('wrong_format', `${fileName(key)} is not Parquet: it does not start with PAR1.`, { key });
  }
  return Lob.of(Buffer.concat(chunks), key);
}
