import type { Router } from 'express';
import { backendOf, type Connector } from './connector.js';
import type { RouterOptions } from './server/options.js';
import { createFront } from './server/router.js';

export type { RouterOptions, Token } from './server/options.js';

/**
 * The REST routes and the console, to mount under any prefix of an Express application, before its body parsers.
 * Without a token or `authenticate` it answers only on loopback. The connector stays yours to close.
 *
 * @example
 * app.use('/data', createRouter(createConnector({ bucket: 'sales' }), { token: process.env.DATA_TOKEN }));
 */
export function createRouter(connector: Connector, options: RouterOptions = {}): Router {
  return createFront(backendOf(connector), options).router;
}
