import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Executor } from './executor.js';
import type { RequestRecord } from './log.js';

export interface Metrics {
  readonly registry: Registry;
  count(request: RequestRecord): void;
}

/** Every label is one of a fixed set: a route's template, a status or an error's code. */
export function createMetrics(executor: Executor): Metrics {
  const registry = new Registry();
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `s3rows_${name}`,
    help,
    registers: [registry],
  });

  function follow(name: string, help: string, read: (now: ReturnType<Executor['statistics']>) => number): void {
    const collect = (): void => {
      metric.reset();
      metric.inc(read(executor.statistics()));
    };
    const metric: Counter | Gauge = new (name.endsWith('_total') ? Counter : Gauge)({ ...named(name, help), collect });
  }

  follow('queries_running', 'Queries that are running.', ({ running }) => running);
  follow('queries_waiting', 'Queries that wait for their turn.', ({ waiting }) => waiting);
  follow('cache_hits_total', 'Tables read from the cache.', ({ cache }) => cache.hits);
  follow('cache_misses_total', 'Tables that the cache did not hold.', ({ cache }) => cache.misses);
  follow('cache_evictions_total', 'Tables dropped to stay under the limit.', ({ cache }) => cache.evictions);
  follow('cache_entries', 'Tables in the cache.', ({ cache }) => cache.entries);
  follow('cache_bytes', 'Bytes in the cache.', ({ cache }) => cache.bytes);
  if (executor.statistics().processes) {
    follow('processes', 'Processes that run statements.', ({ processes }) => processes?.count ?? 0);
    follow('processes_bytes', 'Their resident memory, together.', ({ processes }) => processes?.bytes ?? 0);
    follow('processes_lost_total', 'Those that crashed or were killed.', ({ processes }) => processes?.lost ?? 0);
  }

  const requests = new Counter({
    ...named('http_requests_total', 'Requests answered.'),
    labelNames: ['method', 'route', 'status'],
  });
  const durations = new Histogram({
    ...named('http_request_duration_seconds', 'The time from a request to the end of its reply.'),
    labelNames: ['route'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 600],
  });
  const errors = new Counter({ ...named('errors_total', 'Failed requests.'), labelNames: ['code'] });

  return {
    registry,
    count({ method, route, status, milliseconds, code }) {
      requests.inc({ method, route, status });
      durations.observe({ route }, milliseconds / 1000);
      if (code) errors.inc({ code });
    },
  };
}
