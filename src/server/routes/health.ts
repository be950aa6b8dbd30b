import type { Registry } from 'prom-client';
import { z } from 'zod';
import type { Executor } from '../executor.js';
import { sendJson, sendWhole } from '../reply.js';
import type { Route } from '../route.js';
import type { Traffic } from '../traffic.js';

const STATUS = z.object({ status: z.literal('ok') });

export const healthRoutes = (executor: Executor, traffic: Traffic, registry: Registry): Route[] => [
  {
    method: 'GET',
    path: '/healthz',
    open: true,
    operation: { id: 'getHealth', tag: 'Service', summary: 'Whether the process answers', reply: STATUS },
    handle: (exchange) => sendJson(exchange, { status: 'ok' }),
  },
  {
    method: 'GET',
    path: '/readyz',
    open: true,
    operation: {
      id: 'getReadiness',
      tag: 'Service',
      summary: 'Whether it takes requests: 503 while it drains, and while no query can run',
      reply: STATUS,
    },
    async handle(exchange) {
      traffic.checkOpen();
      await executor.checkReady();
      sendJson(exchange, { status: 'ok' });
    },
  },
  {
    method: 'GET',
    path: '/metrics',
    operation: { id: 'getMetrics', tag: 'Service', summary: 'Metrics for Prometheus', reply: 'text/plain' },
    handle: async (exchange) => sendWhole(exchange, registry.contentType, await registry.metrics()),
  },
];
