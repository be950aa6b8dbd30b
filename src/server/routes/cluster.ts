import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { sendJson } from '../reply.js';
import type { Route } from '../route.js';

const VIEW = z.object({
  viewId: z.int().describe('Grows with each change of the members.'),
  members: z.array(z.string()),
});

/** A service without replicas is the one member of its first view. */
export function clusterRoutes(): Route[] {
  const view: z.output<typeof VIEW> = { viewId: 1, members: [randomUUID()] };
  return [
    {
      method: 'GET',
      path: '/v1/cluster',
      operation: { id: 'getCluster', tag: 'Service', summary: 'List the replicas of the service', reply: VIEW },
      handle: (exchange) => sendJson(exchange, view),
    },
  ];
}
