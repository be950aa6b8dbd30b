import { fork } from 'node:child_process';
import { once } from 'node:events';
import { OBJECTS } from './files.mjs';

const BUCKET = 'lake';
const LATENCY_MILLISECONDS = 20;

/** Starts server.mjs. `load(path)` gives it the objects of a query's path. */
export async function startLake() {
  const settings = JSON.stringify({ bucket: BUCKET, latency: LATENCY_MILLISECONDS });
  const server = fork(new URL('server.mjs', import.meta.url), [settings]);
  const reply = async () => (await once(server, 'message'))[0].result;
  const endpoint = `http://127.0.0.1:${await reply()}`;

  function order(...words) {
    server.send(words);
    return reply();
  }

  return {
    options: { endpoint, bucket: BUCKET, region: 'us-east-1', accesskey: 'test', secretkey: 'test' },
    async load(path) {
      for await (const [key, file] of OBJECTS[path]()) await order('load', key, file);
    },
    /** The requests and the bytes sent since the last call. */
    takeCounts: () => order('takeCounts'),
    close: () => server.disconnect(),
  };
}
