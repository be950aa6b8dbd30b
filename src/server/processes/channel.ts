import type { Duplex } from 'node:stream';
import { deserialize, serialize } from 'node:v8';

const MESSAGE = 0;
const BYTES = 1;
const JSON_MESSAGE = 2;

/** A frame starts with its kind in one byte and its length in four. */
const HEAD_LENGTH = 5;

export interface Listener<Message> {
  onMessage(message: Message): void;
  onBytes?(bytes: Buffer): void;
}

/** Messages and bytes over a pipe, in order. Unlike Node's own channel it can be paused, and copies no bytes. */
export class Channel<Sent, Received> {
  /** The parts so far of a frame's head, or of a message. */
  #parts: Buffer[] = [];
  #reading: 'head' | number = 'head';
  #missing = HEAD_LENGTH;

  constructor(
    readonly pipe: Duplex,
    private readonly listener: Listener<Received>,
  ) {
    // A broken pipe means that the other process has ended, which each side learns in its own way.
    pipe.on('data', (chunk: Buffer) => this.#receive(chunk)).on('error', () => {});
  }

  send(message: Sent): void {
    this.#write(MESSAGE, serialize(message));
  }

  /** For a message that JSON keeps as it is, at a fraction of the cost. */
  sendJson(message: Sent): void {
    this.#write(JSON_MESSAGE, Buffer.from(JSON.stringify(message)));
  }

  /** Holds what is sent in this turn of the event loop, so that the other process wakes once for all of it. */
  gather(): void {
    this.pipe.cork();
    setImmediate(() => this.pipe.uncork());
  }

  /** When it gives false, wait for the pipe's `drain`. */
  sendBytes(bytes: Uint8Array): boolean {
    return bytes.length === 0 || this.#write(BYTES, bytes);
  }

  #write(kind: number, body: Uint8Array): boolean {
    const head = Buffer.allocUnsafe(HEAD_LENGTH);
    head.writeUInt32BE(body.length, head.writeUInt8(kind));
    this.pipe.cork();
    this.pipe.write(head);
    this.pipe.write(body);
    this.pipe.uncork();
    return !this.pipe.writableNeedDrain;
  }

  #receive(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + this.#missing);
      at += part.length;
      this.#missing -= part.length;
      if (this.#reading === BYTES) this.listener.onBytes?.(part);
      else this.#parts.push(part);
      if (this.#missing === 0) this.#finish(Buffer.concat(this.#parts.splice(0)));
    }
  }

  #finish(whole: Buffer): void {
    const finished = this.#reading;
    if (finished === 'head') {
      this.#reading = whole.readUInt8();
      this.#missing = whole.readUInt32BE(1);
      return;
    }
    this.#reading = 'head';
    this.#missing = HEAD_LENGTH;
    if (finished === MESSAGE) this.listener.onMessage(deserialize(whole) as Received);
    if (finished === JSON_MESSAGE) this.listener.onMessage(JSON.parse(whole.toString()) as Received);
  }
}
