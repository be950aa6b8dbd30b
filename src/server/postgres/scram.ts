// SCRAM-SHA-256 (RFC 5802 and 7677), by which a client proves that it has a token without sending it.
import { createHash, createHmac, pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { Caller } from '../../core/caller.js';
import type { Token } from '../options.js';
import { brokenMessage } from './errors.js';

export const MECHANISM = 'SCRAM-SHA-256';

const ITERATIONS = 4096;
const KEY_BYTES = 32;

const hmac = (key: Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
const digestOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

interface Verifier {
  readonly caller: Caller;
  readonly storedKey: Buffer;
  readonly serverKey: Buffer;
}

export interface Challenge {
  readonly text: string;
  /** Whose token the client's answer proves, and our own proof for the client; undefined for no known token. */
  verify(answer: string): { readonly caller: Caller; readonly proof: string } | undefined;
}

/** The user's name means nothing, so all tokens have one salt and an answer is tried against each. */
export class Scram {
  static async of(tokens: readonly Token[]): Promise<Scram> {
    const salt = randomBytes(16);
    const verifiers = tokens.map(async ({ token, ...caller }) => {
      const salted = await promisify(pbkdf2)(token.normalize('NFKC'), salt, ITERATIONS, KEY_BYTES, 'sha256');
      return { caller, storedKey: digestOf(hmac(salted, 'Client Key')), serverKey: hmac(salted, 'Server Key') };
    });
    return new Scram(salt, await Promise.all(verifiers));
  }

  private constructor(
    private readonly salt: Buffer,
    private readonly verifiers: readonly Verifier[],
  ) {}

  challenge(greeting: string): Challenge {
    const [, header, bare, clientNonce] = /^([ny],,)(n=[^,]*,r=([!-+\--~]+)(?:,.*)?)$/.exec(greeting) ?? [];
    if (!header) throw brokenMessage("The client's first SCRAM message is not valid.");
    const nonce = clientNonce + randomBytes(18).toString('base64');
    const text = `r=${nonce},s=${this.salt.toString('base64')},i=${ITERATIONS}`;
    const expected = `c=${Buffer.from(header).toString('base64')},r=${nonce}`;
    return {
      text,
      verify: (answer) => {
        const proof = Buffer.from(answer.slice(expected.length + ',p='.length), 'base64');
        if (!answer.startsWith(`${expected},p=`) || proof.length !== KEY_BYTES)
          throw brokenMessage("The client's last SCRAM message is not valid.");
        const transcript = `${bare},${text},${expected}`;
        const [match] = this.verifiers.filter(({ storedKey }) => {
          const clientKey = hmac(storedKey, transcript).map((byte, index) => byte ^ proof.readUInt8(index));
          return timingSafeEqual(digestOf(clientKey), storedKey);
        });
        return match && { caller: match.caller, proof: `v=${hmac(match.serverKey, transcript).toString('base64')}` };
      },
    };
  }
}
