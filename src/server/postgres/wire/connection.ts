import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { TLSSocket, type SecureContext } from 'node:tls';
import { abortError, S3RowsError, throwIfAborted } from '../../../core/errors.js';
import { brokenMessage } from '../errors.js';
import { HEAD_LENGTH } from './backend.js';

/** So much is read while a statement runs, since only reading shows that the client has gone. */
const AHEAD_BYTES = 256 * 1024;

/** Replies are held until there is so much of them, or they are flushed. */
const HELD_BYTES = 64 * 1024;

/** How long the last reply has to leave. */
const LINGER_MILLISECONDS = 1000;

/** The bytes of one client, both ways. */
export class Connection {
  #socket: Socket;
  readonly #closed = new AbortController();
  readonly #arrivals = new EventEmitter();
  #received: Buffer[] = [];
  #receivedBytes = 0;
  #wantedBytes = 0;
  #held: Uint8Array[] = [];
  #heldBytes = 0;

  constructor(
    socket: Socket,
    private readonly idleSeconds: number,
  ) {
    this.#socket = this.#listenTo(socket);
  }

  /** Aborted once nothing more can be said. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  get isEncrypted(): boolean {
    return this.#socket instanceof TLSSocket;
  }

  get localAddress(): string | undefined {
    return this.#socket.localAddress;
  }

  /** Agrees to TLS. Bytes that came before it must never pass for bytes that came through it. */
  encrypt(secureContext: SecureContext): void {
    if (this.#receivedBytes > 0) throw brokenMessage('Data came between the request for TLS and its answer.');
    this.#socket.removeAllListeners('data').write('S');
    this.#socket = this.#listenTo(new TLSSocket(this.#socket, { isServer: true, secureContext }));
  }

  async read(length: number): Promise<Buffer> {
    throwIfAborted(this.signal);
    while (this.#receivedBytes < length) await this.#unlessStalled(this.#arrival(length));
    const [first = Buffer.alloc(0)] = this.#received;
    if (first.length < length) this.#received = [Buffer.concat(this.#received)];
    const [joined = first] = this.#received;
    if (joined.length > length) this.#received[0] = joined.subarray(length);
    else this.#received.shift();
    this.#receivedBytes -= length;
    this.#wantedBytes = 0;
    if (this.#receivedBytes < AHEAD_BYTES) this.#socket.resume();
    return joined.subarray(0, length);
  }

  /** The client may take any time to begin a message, but may not stall within it. */
  async message(mostBytes: number, tooLong: () => Error): Promise<{ readonly type: string; readonly body: Buffer }> {
    if (this.#receivedBytes === 0) await this.#arrival(1);
    const head = await this.read(HEAD_LENGTH);
    const length = head.readUInt32BE(1) - 4;
    if (length < 0) throw brokenMessage('A message is shorter than its own length.');
    if (length > mostBytes) throw tooLong();
    return { type: head.toString('latin1', 0, 1), body: await this.read(length) };
  }

  send(...messages: readonly Uint8Array[]): void {
    for (const bytes of messages) {
      this.#held.push(bytes);
      this.#heldBytes += bytes.length;
    }
  }

  /** Keeps to the client's pace. `signal` ends the wait, though not the sending. */
  async flush(signal?: AbortSignal): Promise<void> {
    this.#write();
    if (this.#socket.writableNeedDrain) await this.#unlessStalled(this.#event(this.#socket, 'drain', signal));
  }

  async flushIfFull(signal?: AbortSignal): Promise<void> {
    if (this.#heldBytes >= HELD_BYTES) await this.flush(signal);
  }

  /** Sends what is held, and hangs up. */
  close(reason = new S3RowsError('cancelled', 'The client closed the connection.')): void {
    if (this.signal.aborted) return;
    this.#write();
    this.#closed.abort(reason);
    this.#received = [];
    const socket = this.#socket.resume().end();
    const timer = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
    socket.once('close', () => clearTimeout(timer));
  }

  #listenTo(socket: Socket): Socket {
    for (const event of ['end', 'close', 'error']) socket.on(event, () => this.close());
    return socket.on('data', (chunk: Buffer) => {
      if (this.signal.aborted) return;
      this.#received.push(chunk);
      this.#receivedBytes += chunk.length;
      if (this.#receivedBytes >= Math.max(AHEAD_BYTES, this.#wantedBytes)) socket.pause();
      this.#arrivals.emit('bytes');
    });
  }

  #write(): void {
    const held = this.#held.splice(0);
    this.#heldBytes = 0;
    if (held.length === 0 || !this.#socket.writable) return;
    this.#socket.cork();
    for (const bytes of held) this.#socket.write(bytes);
    this.#socket.uncork();
  }

  #arrival(wantedBytes: number): Promise<void> {
    this.#wantedBytes = wantedBytes;
    this.#socket.resume();
    return this.#event(this.#arrivals, 'bytes');
  }

  /** A `signal` has to follow the connection's own. */
  async #event(emitter: EventEmitter, name: string, signal = this.signal): Promise<void> {
    try {
      await once(emitter, name, { signal });
    } catch {
      throw abortError(signal);
    }
  }

  async #unlessStalled(waiting: Promise<void>): Promise<void> {
    const timer = setTimeout(() => this.close(silentClient(this.idleSeconds)), this.idleSeconds * 1000);
    await waiting.finally(() => clearTimeout(timer));
  }
}

export function silentClient(seconds: number): S3RowsError {
  const message = `The client was silent past the limit clientIdleSeconds (${seconds}). Run the statement again.`;
  return new S3RowsError('query_timeout', message, { limit: 'clientIdleSeconds' });
}
