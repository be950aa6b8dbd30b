import { pipeline } from 'node:stream';
import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import { Lob } from '../../core/lob.js';
import { decodeText, fileName } from '../input/index.js';
import type { ReadContext } from '../specs.js';
import type { XmlSource } from '../xml/parser/scanner.js';
import { damagedWorkbook } from './workbook.js';

const DEFLATED = 8;
const CHUNK_BYTES = 256 * 1024;

/** The zip archive that an .xlsx, .xlsb or .ods file is. Its parts are unpacked as they are read, never to disk. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    readonly key: string | undefined,
    private readonly context: ReadContext,
  ) {}

  static async open(bytes: Buffer, key: string | undefined, context: ReadContext): Promise<Archive> {
    const entries = new Map<string, Entry>();
    let zip: ZipFile;
    try {
      zip = await yauzl.fromBufferPromise(bytes);
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    } catch (error) {
      throw damagedWorkbook(key, messageOf(error));
    }
    const archive = new Archive(zip, entries, key, context);
    archive.checkSize('unzippedBytes');
    return archive;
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

  /** Goes by the sizes that the archive declares; a part that unpacks to more fails when it is read. */
  checkSize(limit: 'unzippedBytes' | 'documentBytes'): void {
    const { key, context } = this;
    const size = [...this.entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (size > context.limits[limit]) throw limitError(context.limits, limit, `Unpacking ${fileName(key)}`, { key });
  }

  async *bytes(part: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damagedWorkbook(this.key, `it lacks ${part}`);
    let [size, sum] = [0, 0];
    try {
      for await (const chunk of await this.#unpack(entry)) {
        if ((size += chunk.length) > entry.uncompressedSize) break;
        // Before 20.15 Node has no crc32.
        sum = zlib.crc32?.(chunk, sum) ?? entry.crc32;
        yield chunk;
      }
    } catch (error) {
      throw damagedWorkbook(this.key, `${part}: ${messageOf(error)}`);
    }
    if (size !== entry.uncompressedSize || sum !== entry.crc32)
      throw damagedWorkbook(this.key, `${part} has a wrong size or checksum`);
  }

  /** yauzl inflates 16 KiB at a time, and each piece waits for a turn of the thread pool. */
  async #unpack(entry: Entry): Promise<AsyncIterable<Buffer>> {
    if (entry.compressionMethod !== DEFLATED || entry.isEncrypted()) return this.zip.openReadStreamPromise(entry);
    const packed = await this.zip.openReadStreamPromise(entry, { decodeFileData: false });
    // A failure of either stream ends the caller's iteration with that failure.
    return pipeline(packed, zlib.createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
  }

  text(part: string): AsyncIterable<string> {
    const lob = new Lob({ type: 'xml', key: this.key, encoding: 'UTF-8', open: () => this.bytes(part) });
    return decodeText(lob, { ...this.context, warn() {} });
  }
}
