import { createHmac, timingSafeEqual } from 'node:crypto';

/** How long a signature holds, and so how far the replicas' clocks may be apart. */
export const SIGNATURE_MILLISECONDS = 30_000;

/** What a signature is for. One made for a purpose is worthless for another. */
type Purpose = 'message' | 'lease' | 'request' | 'reply';

const macOf = (key: string | Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();

/** Signs values with the time, for the replicas that have the same secret and cache name. */
export class Signer {
  readonly cacheName: string;
  readonly #key: Buffer;

  constructor(secret: string, cacheName: string) {
    this.cacheName = cacheName;
    this.#key = macOf(secret, `key\n${cacheName}`);
  }

  /** The text is ASCII, and so fits an HTTP header. It is signed, not encrypted. */
  sign(purpose: Purpose, value: unknown): string {
    return this.#signed(purpose, Buffer.from(JSON.stringify([Date.now(), value])).toString('base64url'));
  }

  /** The value that a replica signed lately, or undefined for any other text. */
  verify<Value>(purpose: Purpose, text: unknown): Value | undefined {
    if (typeof text !== 'string') return undefined;
    const [body = ''] = text.split('.', 1);
    const given = Buffer.from(text);
    const right = Buffer.from(this.#signed(purpose, body));
    if (given.length !== right.length || !timingSafeEqual(given, right)) return undefined;
    const [time, value] = JSON.parse(Buffer.from(body, 'base64url').toString()) as [number, Value];
    return Math.abs(Date.now() - time) <= SIGNATURE_MILLISECONDS ? value : undefined;
  }

  /** Shows that a reply comes from a replica. It has no time, since a query may take any, and a nonce is used once. */
  proofOf(nonce: string): string {
    return this.#signed('reply', nonce);
  }

  #signed(purpose: Purpose, body: string): string {
    return `${body}.${macOf(this.#key, `${purpose}\n${body}`).toString('base64url')}`;
  }
}

/** A name that only equal configurations share. It is keyed, since a configuration holds secrets. */
export const cacheNameOf = (secret: string, configuration: string): string =>
  macOf(secret, `name\n${configuration}`).toString('hex', 0, 12);
