// From a new connection to a caller: encryption, the startup message and the token.
import type { SecureContext } from 'node:tls';
import { OWNER, type Caller } from '../../core/caller.js';
import { S3RowsError } from '../../core/errors.js';
import { isLoopback } from '../origin.js';
import { brokenMessage, PgError } from './errors.js';
import { MECHANISM, type Scram } from './scram.js';
import { authentication, negotiateVersion } from './wire/backend.js';
import type { Connection } from './wire/connection.js';
import { Fields } from './wire/frontend.js';

const CANCEL_REQUEST = 80_877_102;
const TLS_REQUEST = 80_877_103;
const GSS_REQUEST = 80_877_104;

/** All that a stranger may send in one message. */
const LOGIN_BYTES = 10_000;

export interface Gatekeeping {
  /** Left out, there is no token. */
  readonly scram?: Scram;
  readonly tls?: SecureContext;
}

export type Opening =
  | { readonly kind: 'cancel'; readonly processId: number; readonly secret: number }
  | { readonly kind: 'startup'; readonly parameters: ReadonlyMap<string, string> };

const tooLong = (): Error => brokenMessage("This is not a login of PostgreSQL's protocol.");

function startupOf(connection: Connection, version: number, fields: Fields): Opening {
  if (version >>> 16 !== 3) throw new S3RowsError('unsupported', 'The service speaks version 3 of the protocol.');
  const parameters = new Map<string, string>();
  for (let name = fields.text(); name !== ''; name = fields.text()) parameters.set(name, fields.text());
  fields.end();
  const extensions = [...parameters.keys()].filter((name) => name.startsWith('_pq_.'));
  if (extensions.length > 0 || (version & 0xffff) > 0) connection.send(negotiateVersion(0, extensions));
  return { kind: 'startup', parameters };
}

/** Reads what the client has come for, after any request for encryption. */
export async function openingOf(connection: Connection, { tls }: Gatekeeping): Promise<Opening> {
  for (const asked = new Set<number>(); ;) {
    const length = (await connection.read(4)).readUInt32BE();
    if (length < 8 || length > LOGIN_BYTES) throw tooLong();
    const fields = new Fields(await connection.read(length - 4));
    const code = fields.int32();
    if (code === CANCEL_REQUEST) return { kind: 'cancel', processId: fields.int32(), secret: fields.int32() };
    if (code !== TLS_REQUEST && code !== GSS_REQUEST) return startupOf(connection, code, fields);
    if (asked.has(code)) throw brokenMessage('The client asked for encryption twice.');
    asked.add(code);
    if (code === TLS_REQUEST && tls) connection.encrypt(tls);
    else connection.send(Buffer.from('N'));
    await connection.flush();
  }
}

async function answerTo(connection: Connection, question: Buffer): Promise<Buffer> {
  connection.send(question);
  await connection.flush();
  const { type, body } = await connection.message(LOGIN_BYTES, tooLong);
  if (type !== 'p') throw brokenMessage('The service needs a token, as the password.');
  return body;
}

async function provedCaller(connection: Connection, scram: Scram): Promise<Caller> {
  const greeting = new Fields(await answerTo(connection, authentication('sasl', `${MECHANISM}\0\0`)));
  if (greeting.text() !== MECHANISM) throw brokenMessage(`The service takes a password only by ${MECHANISM}.`);
  const challenge = scram.challenge(greeting.value()?.toString() ?? '');
  const answer = await answerTo(connection, authentication('saslContinue', challenge.text));
  const match = challenge.verify(answer.toString());
  if (!match) throw new S3RowsError('unauthenticated', 'The password is not a token that this service knows.');
  connection.send(authentication('saslFinal', match.proof));
  return match.caller;
}

export async function callerOf(connection: Connection, { scram, tls }: Gatekeeping): Promise<Caller> {
  const isLocal = isLoopback(connection.localAddress);
  if (tls && !connection.isEncrypted && !isLocal)
    throw new PgError('28000', 'unauthenticated', 'This service needs TLS. Connect with sslmode=verify-full.');
  if (scram) return provedCaller(connection, scram);
  if (isLocal) return OWNER;
  throw new PgError('28000', 'unauthenticated', 'Without a token the service answers only on loopback.');
}
