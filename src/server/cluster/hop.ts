// The request that takes a query from the replica that received it to the replica that owns its object.
import { createHash } from 'node:crypto';
import type { CallOptions } from '../../connector/options.js';
import type { Caller } from '../../core/caller.js';
import type { Exchange } from '../exchange.js';

export const HOP_PATH = '/v1/cluster/query';

/** In the request it holds the signed ticket, and in the reply the ticket's signed nonce. */
export const HOP_HEADER = 's3rows-hop';

/** The hop's body. It goes in V8's serialization, since JSON would change the type of a parameter such as 1e20. */
export interface Query {
  readonly sql: string;
  readonly params?: readonly unknown[] | null;
  readonly payload?: CallOptions['payload'];
}

/** Lets one member run one query once, with a caller's rights. */
export interface Ticket {
  readonly ownerId: string;
  readonly nonce: string;
  readonly caller: Caller;
  readonly digest: string;
}

/** The parts of a request that choose its result's format. */
export function formatOf({ request: { url, headers } }: Exchange): { search: string; accept: string } {
  return { search: /\?.*/s.exec(url)?.[0] ?? '', accept: headers.accept ?? '*/*' };
}

export const digestOf = (exchange: Exchange, body: Uint8Array): string =>
  createHash('sha256')
    .update(JSON.stringify(formatOf(exchange)))
    .update(body)
    .digest('base64url');
