import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Replica } from '../cluster/replica.js';
import { sendJson } from '../reply.js';
import type { Route } from '../route.js';

const VIEW = z.object({
  viewId: z.int().describe('Grows with each change of the members.'),
  members: z.array(z.string()).describe("The replicas' URLs. A service on its own has a random id."),
  coordinator: z.string().optional(),
  self: z.string().optional(),
  state: z.enum(['member', 'joining', 'disconnected', 'left']).optional().describe('Only a `member` forwards queries.'),
  cacheName: z.string().optional().describe('The same on replicas that have the same secret and configuration.'),
});

export type ClusterStatus = z.output<typeof VIEW>;

/** A service without replicas is the one member of its first view. */
export function clusterRoutes(replica?: Replica): Route[] {
  const view: ClusterStatus = { viewId: 1, members: [randomUUID()] };
  return [
    {
      method: 'GET',
      path: '/v1/cluster',
      operation: { id: 'getCluster', tag: 'Service', summary: 'List the replicas of the service', reply: VIEW },
      handle: (exchange) => sendJson(exchange, replica?.status() ?? view),
    },
    ...(replica ? [replica.route] : []),
  ];
}
