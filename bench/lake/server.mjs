// The demo's S3 in a process of its own. It holds every object in memory, so it is never the bound, waits before each
// reply as a real store does, and counts what it sends. store.mjs starts it and gives it orders.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { emptyBucket, objectOf } from '../../dist/src/s3/embedded/buckets.js';
import { replyTo } from '../../dist/src/s3/embedded/requests.js';

const CHUNK_BYTES = 256 * 1024;

const { bucket: name, latency } = JSON.parse(process.argv[2]);
const bucket = emptyBucket(name);
const buckets = new Map([[name, bucket]]);
const objectsByFile = new Map();
let counts = { requests: 0, bytes: 0 };

/** Bytes count as they are sent, since a client may leave before the end. */
function* counted(body) {
  for (let at = 0; at < body.length; at += CHUNK_BYTES) {
    const chunk = body.subarray(at, at + CHUNK_BYTES);
    counts.bytes += chunk.length;
    yield chunk;
  }
}

const server = createServer(async (message, response) => {
  counts.requests++;
  const [reply] = await Promise.all([replyTo(buckets, message), sleep(latency)]);
  const { status = 200, headers, body = '' } = reply;
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  response.writeHead(status, { 'content-type': 'application/xml', ...headers, 'content-length': bytes.length });
  if (message.method === 'HEAD') response.end();
  else Readable.from(counted(bytes), { highWaterMark: 1 }).pipe(response);
});

const ORDERS = {
  load(key, file) {
    if (!objectsByFile.has(file)) objectsByFile.set(file, objectOf(readFileSync(file), {}));
    bucket.objects.set(key, objectsByFile.get(file));
  },
  takeCounts() {
    const taken = counts;
    counts = { requests: 0, bytes: 0 };
    return taken;
  },
};

process.on('message', ([order, ...args]) => process.send({ result: ORDERS[order](...args) }));
process.on('disconnect', () => process.exit());
server.keepAliveTimeout = 120_000;
server.listen(0, '127.0.0.1', () => process.send({ result: server.address().port }));
