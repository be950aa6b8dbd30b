// A thread of each statement process, which goes on while a statement blocks the main one. It tells the service how
// much memory the process has, and ends the process when the service is gone.
import { rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';

/** A statement can take about 2 MB a millisecond on each core. */
const BUSY_MILLISECONDS = 15;
const IDLE_MILLISECONDS = 250;
const LEAST_CHANGE_BYTES = 2 * 1024 * 1024;

export interface WatchdogData {
  readonly fd: number;
  /** Its one number is 1 while a task runs. */
  readonly busy: Int32Array;
}

const { fd, busy } = workerData as WatchdogData;
const service = new Socket({ fd });
let scratch: readonly string[] = [];
let reported = 0;

function die(): void {
  try {
    for (const folder of scratch) rmSync(folder, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

function report(): void {
  const bytes = process.memoryUsage.rss();
  if (Math.abs(bytes - reported) >= LEAST_CHANGE_BYTES) service.write(`${(reported = bytes)}\n`);
}

/** The wait is cut short when a task begins. */
function watch(): void {
  report();
  if (Atomics.load(busy, 0) === 1) return void setTimeout(watch, BUSY_MILLISECONDS);
  Atomics.wait(busy, 0, 0, IDLE_MILLISECONDS);
  setTimeout(watch, BUSY_MILLISECONDS);
}

parentPort?.on('message', (folders: readonly string[]) => (scratch = folders));
service.on('close', die).on('error', die).resume();
watch();
