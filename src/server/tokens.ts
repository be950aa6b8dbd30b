import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { OWNER, type Caller } from '../core/caller.js';
import { S3RowsError } from '../core/errors.js';
import { isLoopback } from './origin.js';
import type { RouterOptions, Token } from './options.js';

function parseTokens(list: string): Token[] {
  const entries = list.split(/[,\s]+/).filter(Boolean);
  return entries.map((entry, index) => {
    const [, name, roles, token] = /^([^:]+):([^:]*):(.+)$/.exec(entry) ?? [];
    if (name && token) return { name, roles: roles ? roles.split('+') : [], token };
    const message = `Entry ${index + 1} of S3ROWS_TOKENS is not NAME:ROLES:TOKEN. Write it like loader:read+write:TOKEN.`;
    throw new S3RowsError('invalid_configuration', message);
  });
}

/** The tokens of the options, or else of the environment. */
export function configuredTokens(options: RouterOptions): readonly Token[] {
  const token = options.token ?? process.env.S3ROWS_TOKEN?.trim();
  const named = options.tokens ?? parseTokens(process.env.S3ROWS_TOKENS ?? '');
  const tokens = token ? [{ name: 'owner', roles: OWNER.roles, token }, ...named] : named;
  for (const entry of tokens) {
    const twin = tokens.find((other) => other !== entry && other.token === entry.token);
    if (!twin) continue;
    const message = `${entry.name} and ${twin.name} have the same token. Give each its own.`;
    throw new S3RowsError('invalid_configuration', message);
  }
  return tokens;
}

// Digests have one length, so comparing them shows neither a token's length nor where it differs.
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

function refuse(message: string): never {
  throw new S3RowsError('unauthenticated', message);
}

/** Makes the function that names the caller of a request, or refuses it. */
export function authenticator(options: RouterOptions): (request: IncomingMessage) => Caller | Promise<Caller> {
  if (options.authenticate) {
    return async (request) => (await options.authenticate?.(request)) ?? refuse('Sign in to this application first.');
  }
  const known = configuredTokens(options).map(({ token, ...caller }) => ({ caller, digest: digestOf(token) }));
  if (known.length === 0) {
    return ({ socket }) =>
      isLoopback(socket.localAddress)
        ? OWNER
        : refuse('Without a token the service answers only on loopback. Start it with S3ROWS_TOKEN set.');
  }
  return ({ headers }) => {
    const token = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
    const presented = digestOf(token ?? refuse('This service needs a token. Send "Authorization: Bearer TOKEN".'));
    const [match] = known.filter(({ digest }) => timingSafeEqual(digest, presented));
    return match?.caller ?? refuse('The bearer token is not one that this service knows. Check the token.');
  };
}
