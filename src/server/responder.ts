import type { Request, Response } from 'express';
import { S3RowsError } from '../core/errors.js';
import { Exchange } from './exchange.js';
import { DEFAULTS, type RouterOptions } from './options.js';
import { checkHost, checkOrigin } from './origin.js';
import { failureOf, outcomeOf, type Outcome, type Recorder } from './record.js';
import { sendFailure } from './reply.js';
import type { Route } from './route.js';
import { authenticator } from './tokens.js';
import type { Traffic, Work } from './traffic.js';

/** The sandbox keeps a stored page or a result from running on the service's origin. */
const HEADERS = Object.entries({
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
});

/** Answers a request with one of the routes that share its path; with none, the path is unknown. */
type Responder = (routes: readonly Route[], request: Request, response: Response) => Promise<void>;

function answerWithoutRoute(routes: readonly Route[], { request, response }: Exchange): void {
  if (routes.length === 0) throw new S3RowsError('not_found', 'There is no such route. /docs lists the routes.');
  const methods = routes.flatMap(({ method }) => (method === 'GET' ? [method, 'HEAD'] : [method])).join(', ');
  response.setHeader('allow', methods);
  if (request.method !== 'OPTIONS') {
    throw new S3RowsError('method_not_allowed', `This route does not take ${request.method}. Use ${methods}.`);
  }
  const headers = request.get('access-control-request-headers') ?? '';
  response.writeHead(204, { 'access-control-allow-methods': methods, 'access-control-allow-headers': headers }).end();
}

/** What every request goes through: the checks before its route, and the failure, log line and metrics after it. */
export function createResponder(options: RouterOptions, traffic: Traffic, record: Recorder): Responder {
  const authenticate = authenticator(options);
  const { clientIdleSeconds = DEFAULTS.clientIdleSeconds } = options;

  async function answer(routes: readonly Route[], route: Route | undefined, exchange: Exchange): Promise<void> {
    const { request, response } = exchange;
    for (const [name, value] of HEADERS) response.setHeader(name, value);
    response.setHeader('x-request-id', exchange.id);
    checkHost(request, options);
    // A link on another site may lead to the console.
    if (!route?.open || request.headers.origin !== undefined) checkOrigin(request, response, options);
    if (!route) return answerWithoutRoute(routes, exchange);
    if (route.open) return route.handle(exchange);
    const work: Work = {
      isComputing: () => route.statement === true && !response.headersSent,
      cancel: (reason) => exchange.cancel(reason),
    };
    return traffic.admit(work, async () => {
      if (!route.signed) exchange.caller = await authenticate(request);
      await route.handle(exchange);
    });
  }

  return async (routes, request, response) => {
    const started = performance.now();
    const exchange = new Exchange(request, response, clientIdleSeconds);
    const route = routes.find(({ method }) => method === (request.method === 'HEAD' ? 'GET' : request.method));
    let outcome: Outcome;
    try {
      await answer(routes, route, exchange);
      outcome = { status: response.statusCode };
    } catch (error) {
      const failure = failureOf(error, exchange.signal, exchange.id);
      sendFailure(exchange, failure);
      outcome = outcomeOf(failure, error);
    }
    const names = { method: route?.method ?? 'other', route: routes[0]?.path ?? 'unknown' };
    record({ requestId: exchange.id, ...names, caller: exchange.caller?.name, ...outcome }, started, route?.open);
  };
}
