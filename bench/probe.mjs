// Watches the service during the load run, on a thread of its own so that the clients' work is not timed with it.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';

const { url, seconds } = workerData;
const get = async (path) => (await fetch(url + path)).text();
const PERIODS = 6;

const times = [];
const megabytes = Array(PERIODS).fill(0);
await get('/healthz');
const start = performance.now();
for (let share = 0; share < 1; share = (performance.now() - start) / (seconds * 1000)) {
  const asked = performance.now();
  await get('/healthz');
  if (times.push(performance.now() - asked) % 20 === 0) {
    const sizes = (await get('/metrics')).matchAll(/^(?:process_resident_memory|s3rows_processes)_bytes (\d+)/gm);
    const resident = [...sizes].reduce((sum, [, bytes]) => sum + Number(bytes), 0) / 2 ** 20;
    const period = Math.floor(share * PERIODS);
    megabytes[period] = Math.max(megabytes[period], Math.round(resident));
  }
  await sleep(50);
}
times.sort((a, b) => a - b);
const at = (share) => Math.round(times[Math.floor((times.length - 1) * share)]);
parentPort.postMessage({
  healthMilliseconds: { median: at(0.5), p99: at(0.99), worst: at(1) },
  peakMegabytesByPeriod: megabytes,
});
