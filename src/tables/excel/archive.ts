import { pipeline, Readable } from 'node:stream';
import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf, S3RowsError } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { Lob } from '../../core/lob.js';
import { holding, readRange, type ByteRange } from '../../core/ranges.js';
import { decodeText, fileName } from '../input/index.js';
import type { ReadContext } from '../specs.js';
import type { XmlSource } from '../xml/parser/scanner.js';
import { damagedWorkbook } from './workbook.js';

const DEFLATED = 8;
const KIB = 1024;
/** zlib fills the next chunk on another thread while the reader parses this one. */
const CHUNK_BYTES = { head: 128 * KIB, all: 1024 * KIB };
/** A part's own header: its signature, where it has the lengths of its name and its extra field, and room for those. */
const LOCAL_HEADER = { signature: 0x04034b50, lengths: 26, bytes: 30, room: KIB };
const FIRST_FETCH_BYTES = 256 * KIB;
const LARGEST_FETCH_BYTES = 8192 * KIB;

/** A range in growing steps, each fetched while the one before it is used. It holds nothing that has to be closed. */
async function* stepsOf(lob: Lob, [start, end]: ByteRange, signal?: AbortSignal): AsyncGenerator<Buffer> {
  let step = FIRST_FETCH_BYTES;
  let ahead: Promise<Buffer> | undefined;
  for (let at = start; at < end || ahead; step = Math.min(step * 4, LARGEST_FETCH_BYTES)) {
    const current = ahead;
    ahead = at < end ? readRange(lob, [at, (at = Math.min(end, at + step))], signal) : undefined;
    // A failure is met when its turn comes, or never if the reader stops first.
    ahead?.catch(() => {});
    if (current) yield await current;
  }
}

class LobReader extends yauzl.RandomAccessReader {
  constructor(
    private readonly lob: Lob,
    private readonly signal: AbortSignal | undefined,
  ) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(stepsOf(this.lob, [start, end], this.signal), { objectMode: false });
  }
}

/** How much of a workbook's sheets is going to be read. */
export type Appetite = keyof typeof CHUNK_BYTES;

/** The zip archive that an .xlsx, .xlsb or .ods file is. Its parts are unpacked as they are read, never to disk. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    /** It has ranges. */
    readonly file: Lob,
    readonly context: ReadContext,
    private readonly appetite: Appetite,
  ) {}

  /** `bytes` is all of the file, when it is in memory. */
  static async open(file: Lob, bytes: Buffer | undefined, context: ReadContext, appetite: Appetite): Promise<Archive> {
    const { key, size = 0 } = file.source;
    const entries = new Map<string, Entry>();
    let zip: ZipFile;
    try {
      zip = await (bytes
        ? yauzl.fromBufferPromise(bytes)
        : yauzl.fromRandomAccessReaderPromise(new LobReader(file, context.signal), size, { autoClose: false }));
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    } catch (error) {
      throw error instanceof S3RowsError ? error : damagedWorkbook(key, messageOf(error), error);
    }
    const archive = new Archive(zip, entries, file, context, appetite);
    archive.checkSize('unzippedBytes');
    return archive;
  }

  get key(): string | undefined {
    return this.file.source.key;
  }

  get source(): XmlSource {
    return { key: this.key, limits: this.context.limits };
  }

  get parts(): string[] {
    return [...this.entries.keys()];
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  /** What the archive declares; a part that unpacks to more fails when it is read. 0 for one that is not there. */
  sizeOf(part: string): number {
    return this.entries.get(part.toLowerCase())?.uncompressedSize ?? 0;
  }

  checkSize(limit: 'unzippedBytes' | 'documentBytes'): void {
    const { key, context } = this;
    const size = this.parts.reduce((sum, part) => sum + this.sizeOf(part), 0);
    if (size > context.limits[limit]) throw limitError(context.limits, limit, `Unpacking ${fileName(key)}`, { key });
  }

  /** `title` is what a message calls the part. */
  async *bytes(part: string, title = part): AsyncGenerator<Buffer> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damagedWorkbook(this.key, `it lacks ${title}`);
    let size = 0;
    let sum = 0;
    try {
      for await (const chunk of await this.#unpack(entry)) {
        size += chunk.length;
        if (size > entry.uncompressedSize) break;
        // Before 20.15 Node has no crc32.
        sum = zlib.crc32?.(chunk, sum) ?? entry.crc32;
        yield chunk;
      }
    } catch (error) {
      throw error instanceof S3RowsError ? error : damagedWorkbook(this.key, `${title}: ${messageOf(error)}`, error);
    }
    if (size !== entry.uncompressedSize || sum !== entry.crc32) {
      throw damagedWorkbook(this.key, `${title} has a wrong size or checksum`);
    }
  }

  /** yauzl inflates 16 KiB at a time, and each piece waits for a turn of the thread pool. */
  async #unpack(entry: Entry): Promise<AsyncIterable<Buffer>> {
    if (entry.compressionMethod !== DEFLATED || entry.isEncrypted()) return this.zip.openReadStreamPromise(entry);
    const packed = await this.#packed(entry);
    const chunkSize = Math.max(KIB, Math.min(CHUNK_BYTES[this.appetite], entry.uncompressedSize + 1));
    const options = { chunkSize, readableHighWaterMark: 2 * chunkSize };
    // A failure of either stream ends the caller's iteration with that failure.
    return pipeline(packed, zlib.createInflateRaw(options), () => {});
  }

  /** One request takes a part's header and its first bytes. */
  async #packed({ relativeOffsetOfLocalHeader: at, compressedSize }: Entry): Promise<AsyncIterable<Buffer>> {
    const { signal } = this.context;
    const length = LOCAL_HEADER.room + Math.min(compressedSize, FIRST_FETCH_BYTES);
    const first = await readRange(this.file, [at, at + length], signal);
    if (first.length < LOCAL_HEADER.bytes || first.readUInt32LE(0) !== LOCAL_HEADER.signature) {
      throw new Error('its header is missing');
    }
    const { bytes, lengths } = LOCAL_HEADER;
    const start = at + bytes + first.readUInt16LE(lengths) + first.readUInt16LE(lengths + 2);
    return stepsOf(holding(this.file, { start: at, bytes: first }), [start, start + compressedSize], signal);
  }

  text(part: string): AsyncIterable<string> {
    const lob = new Lob({ type: 'xml', key: this.key, encoding: 'UTF-8', open: () => this.bytes(part) });
    return decodeText(lob, { ...this.context, warn() {} });
  }
}
