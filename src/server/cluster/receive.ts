import { buffer } from 'node:stream/consumers';
import { deserialize } from 'node:v8';
import { SIGNATURE_MILLISECONDS, type Signer } from '../../cache/views/signer.js';
import { S3RowsError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import type { Executor } from '../executor.js';
import { bodyOf } from '../request.js';
import { sendQuery } from '../results.js';
import type { Route } from '../route.js';
import { digestOf, HOP_HEADER, HOP_PATH, type Query, type Ticket } from './hop.js';

function refuse(): never {
  throw new S3RowsError('unauthenticated', 'This route is for the replicas of the cluster. Use /v1/query.');
}

/** The owner's end of the hop. It runs what it is sent whatever its own view says, so no query is forwarded twice. */
export function hopRoute(executor: Executor, limits: Limits, signer: Signer, selfId: string): Route {
  /** When each nonce came, oldest first, for as long as its ticket could still be valid. */
  const used = new Map<string, number>();

  function isFirstUse(nonce: string): boolean {
    const now = Date.now();
    for (const [old, time] of used) {
      if (now - time <= 2 * SIGNATURE_MILLISECONDS) break;
      used.delete(old);
    }
    if (used.has(nonce)) return false;
    used.set(nonce, now);
    return true;
  }

  return {
    method: 'POST',
    path: HOP_PATH,
    signed: true,
    statement: true,
    async handle(exchange) {
      const { request, response } = exchange;
      const ticket = signer.verify<Ticket>('request', request.headers[HOP_HEADER]);
      if (ticket?.ownerId !== selfId || !isFirstUse(ticket.nonce)) refuse();
      const body = await buffer(bodyOf(exchange, limits, 'bodyBytes'));
      if (digestOf(exchange, body) !== ticket.digest) refuse();
      exchange.caller = ticket.caller;
      // The sender has nothing to wait for: it can run the query itself.
      if (executor.isFull()) {
        throw new S3RowsError('too_busy', 'This replica is running all the queries that it can.');
      }
      response.setHeader(HOP_HEADER, signer.proofOf(ticket.nonce));
      await sendQuery(exchange, executor, deserialize(body) as Query);
    },
  };
}
