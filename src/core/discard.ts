import { MessageChannel } from 'node:worker_threads';

/** Whatever is transferred through a closed port is detached and dropped. */
const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Frees some bytes at once, if they have their memory to themselves. Left to the collector, every few megabytes of them
 * set off a full collection, which costs more than reading them does. No native call may still be at work on them.
 */
export function discard(bytes: Uint8Array): void {
  if (bytes.length === bytes.buffer.byteLength) discardAround(bytes);
}

/** The same for all the memory that the bytes lie in. */
export function discardAround({ buffer }: Uint8Array): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength > 0) nowhere.postMessage(null, [buffer]);
}
