// A client that reads slowly must not keep a process from those who wait for one. Its rows then wait in a file.
import { createCipheriv, createDecipheriv, randomBytes, randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';

/** The key is never written and the file has no name, so SSE-C rows may pass through it too. */
const CIPHER = 'aes-256-ctr';
const READ_BYTES = 256 * 1024;
const CHECK_MILLISECONDS = 250;

/** What all the spools of a service share. */
export interface SpoolRoom {
  freeBytes: number;
  folder(): string;
  /** Whether a query is waiting for a process. */
  isCrowded(): boolean;
}

class Spool {
  readonly #secret = [randomBytes(32), randomBytes(16)] as const;
  readonly #progress = new EventEmitter();
  readonly #filling: Promise<void>;
  #file: FileHandle | undefined;
  #size = 0;
  #isFilling = true;
  /** The chunk for which there was no room. It and the rest of the source follow the file. */
  #unwritten: Uint8Array | undefined;

  constructor(
    source: AsyncIterator<Uint8Array>,
    private readonly room: SpoolRoom,
  ) {
    this.#filling = this.#fill(source).finally(() => {
      this.#isFilling = false;
      this.#progress.emit('change');
    });
    // The reader meets the source's failure after the bytes that came before it.
    this.#filling.catch(() => {});
  }

  async *read(): AsyncGenerator<Uint8Array> {
    const decipher = createDecipheriv(CIPHER, ...this.#secret);
    for (let position = 0; this.#isFilling || position < this.#size;) {
      if (!this.#file || position === this.#size) {
        await once(this.#progress, 'change');
        continue;
      }
      const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, this.#size - position));
      const { bytesRead } = await this.#file.read(buffer, 0, buffer.length, position);
      position += bytesRead;
      yield decipher.update(buffer.subarray(0, bytesRead));
    }
    await this.#filling;
    if (this.#unwritten) yield this.#unwritten;
  }

  async close(): Promise<void> {
    await this.#filling.catch(() => {});
    this.room.freeBytes += this.#size;
    await this.#file?.close();
  }

  async #fill(source: AsyncIterator<Uint8Array>): Promise<void> {
    const cipher = createCipheriv(CIPHER, ...this.#secret);
    for (let next = await source.next(); !next.done; next = await source.next()) {
      this.#unwritten = next.value;
      if (!(await this.#append(cipher.update(next.value)))) return;
      this.#unwritten = undefined;
      this.#progress.emit('change');
    }
  }

  /** With no room on the disk, the process is simply kept for longer. */
  async #append(bytes: Uint8Array): Promise<boolean> {
    if (bytes.length > this.room.freeBytes) return false;
    try {
      this.#file ??= await this.#create();
      await this.#file.appendFile(bytes);
    } catch {
      return false;
    }
    this.room.freeBytes -= bytes.length;
    this.#size += bytes.length;
    return true;
  }

  async #create(): Promise<FileHandle> {
    const path = join(this.room.folder(), randomUUID());
    const file = await open(path, 'ax+', 0o600);
    await unlink(path);
    return file;
  }
}

/** The chunks of `source`, which is read ahead of the client once others wait. End the source before `close`. */
export function spooled(
  source: AsyncIterator<Uint8Array>,
  room: SpoolRoom,
): { readonly chunks: AsyncIterable<Uint8Array>; close(): Promise<void> } {
  let spool: Spool | undefined;
  const timer = setInterval(() => room.isCrowded() && (spool ??= new Spool(source, room)), CHECK_MILLISECONDS);

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let isSpoolRead = false; ;) {
      if (spool && !isSpoolRead) {
        yield* spool.read();
        isSpoolRead = true;
      }
      const next = await source.next();
      if (next.done) return;
      yield next.value;
    }
  }

  return {
    chunks: chunks(),
    async close() {
      clearInterval(timer);
      await spool?.close();
    },
  };
}
