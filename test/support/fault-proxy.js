// A loopback proxy in front of a store, which injects faults and counts the traffic. It needs Node alone.
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** The chunks of a reply up to `limit` bytes. */
async function* firstBytes(reply, limit) {
  for await (const chunk of reply) {
    yield chunk.subarray(0, limit);
    limit -= chunk.length;
    if (limit <= 0) return;
  }
}

/**
 * A fault is an object with any of these:
 * - `drop`: 'reset' or 'stall', before the store sees the request;
 * - `reply`: `{status, headers, body}`, in place of the store's;
 * - `before`: a function to await first;
 * - `withoutHeaders`: request headers that the store does not get;
 * - `edit`: changes the store's whole reply, `{status, headers, body}`, in place;
 * - `cut`: 'reset' or 'stall' once the store has acted, after `after` bytes of its body (by default half).
 */
export const faults = {
  reset: { drop: 'reset' },
  stall: { drop: 'stall' },
  resetBody: (after) => ({ cut: 'reset', after }),
  stallBody: (after) => ({ cut: 'stall', after }),
  /** The store acts, and its reply never arrives. */
  lostReply: { cut: 'reset', after: 0 },
  error: (status, code, { message = code, headers } = {}) => ({
    reply: { status, headers, body: `<Error><Code>${code}</Code><Message>${message}</Message></Error>` },
  }),
};

/** What `randomFaults` draws from by default. */
const TRANSIENT_FAULTS = [
  faults.reset,
  faults.stall,
  faults.resetBody(),
  faults.stallBody(),
  faults.lostReply,
  faults.error(500, 'InternalError'),
  faults.error(503, 'SlowDown'),
];

/** A rule that gives a share `rate` of the requests a fault, in an order that `seed` fixes. */
export function randomFaults({ rate, seed = 1, among = TRANSIENT_FAULTS }) {
  let state = seed;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  return () => (random() < rate ? among[Math.floor(random() * among.length)] : undefined);
}

/** A rule that gives the requests for which `applies` holds these faults in turn, and later ones none. */
export function inTurn(list, applies = () => true) {
  const left = [...list];
  return (request) => (applies(request) ? left.shift() : undefined);
}

/**
 * Starts a proxy to `target`, a base URL. `rule` gets each request as `{method, url, headers}` and returns its fault,
 * if any; `latency` is milliseconds added to each. Both can be set on the proxy later. `requests` lists what came,
 * unless `record` is false; `counts` has `requests`, `faults`, `bytesUp`, `bytesDown` and the requests now `open`.
 */
export async function startFaultProxy(target, { rule, latency = 0, record = true } = {}) {
  const { hostname, port } = new URL(target);
  const agent = new http.Agent({ keepAlive: true });
  const counts = { requests: 0, faults: 0, bytesUp: 0, bytesDown: 0, open: 0 };

  async function forward(incoming, outgoing, fault) {
    const headers = { ...incoming.headers };
    for (const name of fault.withoutHeaders ?? []) delete headers[name];
    const upstream = http.request({ hostname, port, agent, method: incoming.method, path: incoming.url, headers });
    upstream.on('error', () => outgoing.destroy());
    outgoing.on('close', () => outgoing.writableFinished || upstream.destroy());
    incoming.on('data', (chunk) => (counts.bytesUp += chunk.length)).pipe(upstream);
    const [reply] = await once(upstream, 'response');
    if (fault.edit) {
      const whole = { status: reply.statusCode, headers: reply.headers, body: Buffer.concat(await reply.toArray()) };
      delete whole.headers['content-length'];
      await fault.edit(whole);
      return answer(outgoing, whole);
    }
    if (!fault.cut) {
      reply.on('data', (chunk) => (counts.bytesDown += chunk.length)).on('error', () => outgoing.destroy());
      return reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    }
    const after = fault.after ?? Math.floor(Number(reply.headers['content-length'] ?? 0) / 2);
    if (after > 0) {
      outgoing.writeHead(reply.statusCode, reply.headers);
      for await (const chunk of firstBytes(reply, after)) {
        counts.bytesDown += chunk.length;
        await new Promise((resolve) => outgoing.write(chunk, resolve));
      }
      if (after >= Number(reply.headers['content-length'])) return outgoing.end();
    }
    reply.destroy();
    if (fault.cut === 'reset') outgoing.destroy();
  }

  function answer(outgoing, { status, headers, body = '' }) {
    counts.bytesDown += Buffer.byteLength(body);
    outgoing.writeHead(status, headers).end(body);
  }

  async function handle(incoming, outgoing) {
    const request = { method: incoming.method, url: incoming.url, headers: incoming.headers };
    counts.requests++;
    counts.open++;
    outgoing.on('close', () => counts.open--);
    if (record) proxy.requests.push(request);
    const fault = proxy.rule?.(request);
    if (fault) counts.faults++;
    if (proxy.latency > 0) await sleep(proxy.latency);
    await fault?.before?.();
    if (fault?.drop === 'reset') return incoming.socket.resetAndDestroy();
    if (fault?.drop === 'stall') return incoming.resume();
    if (!fault?.reply) return forward(incoming, outgoing, fault ?? {});
    await once(incoming.resume(), 'end');
    answer(outgoing, fault.reply);
  }

  const server = http.createServer({ keepAliveTimeout: 60_000 }, (incoming, outgoing) => {
    handle(incoming, outgoing).catch(() => outgoing.destroy());
  });
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 2048 }), 'listening');
  const proxy = {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    rule,
    latency,
    counts,
    requests: [],
    /** Forgets the traffic so far. */
    resetCounts() {
      Object.assign(counts, { requests: 0, faults: 0, bytesUp: 0, bytesDown: 0 });
      proxy.requests = [];
    },
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      agent.destroy();
      await closed;
    },
  };
  return proxy;
}
