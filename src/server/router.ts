import { Router, type RequestHandler } from 'express';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import type { Backend } from '../connector/api.js';
import type { Replica } from './cluster/replica.js';
import { inProcess, type Executor } from './executor.js';
import { createLog } from './log.js';
import { createMetrics } from './metrics.js';
import type { RouterOptions } from './options.js';
import { createRecorder, type Recorder } from './record.js';
import { createResponder } from './responder.js';
import type { Route } from './route.js';
import { clusterRoutes } from './routes/cluster.js';
import { consoleRoutes } from './routes/console.js';
import { healthRoutes } from './routes/health.js';
import { objectRoutes } from './routes/objects.js';
import { openApiRoute } from './routes/openapi.js';
import { procedureRoutes } from './routes/procedures.js';
import { sqlRoutes } from './routes/sql.js';
import { Traffic } from './traffic.js';

export interface Parts {
  /** Left out, statements run on the backend itself. */
  readonly executor?: Executor;
  readonly replica?: Replica;
}

interface Front {
  /** Passes on a path that is not ours, so that an application can mount it beside its own routes. */
  readonly router: Router;
  readonly notFound: RequestHandler;
  readonly executor: Executor;
  readonly traffic: Traffic;
  readonly record: Recorder;
  readonly registry: Registry;
  readonly log: Logger;
}

/** The pattern has no groups, which Express would decode: a handler reads its parameter from the URL as it was sent. */
const patternOf = (path: string): RegExp =>
  new RegExp(`^${path.replaceAll('.', '\\.').replace(/\{\w+\}$/, '.*')}$`, 'i');

/** Puts the routes over a backend. */
export function createFront(backend: Backend, options: RouterOptions, parts: Parts = {}): Front {
  const { executor = inProcess(backend), replica } = parts;
  const traffic = new Traffic();
  const metrics = createMetrics(executor);
  const log = createLog(options);
  const record = createRecorder(metrics, log);
  const respond = createResponder(options, traffic, record);
  const documented = [
    ...sqlRoutes(backend, executor, replica),
    ...procedureRoutes(backend, executor),
    ...objectRoutes(backend),
    ...clusterRoutes(replica),
    ...healthRoutes(executor, traffic, metrics.registry),
  ];
  const routes: Route[] = [...documented, openApiRoute(documented), ...consoleRoutes()];

  const router = Router();
  for (const path of new Set(routes.map((route) => route.path))) {
    const sharing = routes.filter((route) => route.path === path);
    router.all(patternOf(path), (request, response) => respond(sharing, request, response));
  }
  const notFound: RequestHandler = (request, response) => respond([], request, response);
  return { router, notFound, executor, traffic, record, registry: metrics.registry, log };
}
