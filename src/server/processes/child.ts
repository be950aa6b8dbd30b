// The main module of a statement process. It runs one task at a time on a connector of its own.
import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { Socket } from 'node:net';
import { dirname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { createBackend } from '../../connector.js';
import type { Backend, OpenOptions } from '../../connector/api.js';
import { throwIfAborted } from '../../core/errors.js';
import type { JournalEntry } from '../../engine/copy/journal.js';
import { scratchFolders } from '../../engine/scratch.js';
import { loadSdk } from '../../s3/clients.js';
import { pinFiles } from '../../vdb/file.js';
import type { Output } from '../output.js';
import { throttled } from '../progress.js';
import { mayWrite, perform, type Task } from '../tasks.js';
import { Channel } from './channel.js';
import { CHANNEL_FD, errorOf, failureOf, WATCHDOG_FD, type FromChild, type Setup, type ToChild } from './protocol.js';
import type { WatchdogData } from './watchdog.js';

// A terminal and systemd signal every process of the service. When this one ends is for the service to say.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const busy = new Int32Array(new SharedArrayBuffer(4));
const watchdog = new Worker(new URL('watchdog.js', import.meta.url), {
  workerData: { fd: WATCHDOG_FD, busy } satisfies WatchdogData,
  resourceLimits: { maxYoungGenerationSizeMb: 1 },
});
const channel = new Channel<FromChild, ToChild>(new Socket({ fd: CHANNEL_FD }), { onMessage });
let backend: Backend;
let current: { readonly task: Task; readonly stop: AbortController } | undefined;
/** For each journal entry that has been sent, what goes on once it is noted. */
const unnoted: (() => void)[] = [];

async function setUp({ options, files }: Setup): Promise<void> {
  try {
    pinFiles(files);
    backend = createBackend(options);
    await Promise.all([backend.ready(), backend.warmUp(), loadSdk()]);
    watchdog.postMessage(scratchFolders());
    channel.send({ kind: 'started', scratch: scratchFolders() });
  } catch (error) {
    channel.send({ kind: 'ended', failure: failureOf(error) });
  }
}

/** Moves a file out of its statement's folder, which is about to be removed. */
function handOver(file: string): void {
  const path = `${dirname(file)}.result`;
  renameSync(file, path);
  channel.send({ kind: 'file', path });
}

async function sendOutput(output: Output, signal: AbortSignal): Promise<void> {
  let sentWarnings = '[]';
  const sendWarnings = (): void => {
    const { warnings } = output;
    const text = JSON.stringify(warnings);
    if (text !== sentWarnings) channel.send({ kind: 'warnings', warnings });
    sentWarnings = text;
  };
  if (output.value !== undefined) channel.send({ kind: 'value', value: output.value });
  if (output.file !== undefined) handOver(output.file);
  for await (const chunk of output.file === undefined ? output.chunks : []) {
    throwIfAborted(signal);
    sendWarnings();
    if (!channel.sendBytes(chunk)) await once(channel.pipe, 'drain', { signal });
  }
  sendWarnings();
}

function onJournal(entry: JournalEntry): Promise<void> {
  channel.send({ kind: 'journal', entry });
  return new Promise((resolve) => unnoted.push(resolve));
}

async function run(task: Task, options: OpenOptions, wantsProgress: boolean): Promise<void> {
  const onProgress = wantsProgress ? throttled((progress) => channel.send({ kind: 'progress', progress })) : undefined;
  const stop = new AbortController();
  let isReady = false;
  const onReady = (): void => {
    if (isReady) return;
    isReady = true;
    channel.gather();
    channel.sendJson({ kind: 'ready' });
  };
  current = { task, stop };
  Atomics.store(busy, 0, 1);
  Atomics.notify(busy, 0);
  // Waking the service can wait until the first request to the store has left, unless the task must never run twice.
  if (!mayWrite(task)) channel.gather();
  channel.sendJson({ kind: 'begun' });
  let failure;
  try {
    const output = await perform(backend, task, { ...options, signal: stop.signal, onReady, onProgress, onJournal });
    await sendOutput(output, stop.signal).finally(() => output.close());
  } catch (error) {
    failure = failureOf(error);
  }
  current = undefined;
  Atomics.store(busy, 0, 0);
  const { cache } = backend.statistics();
  if (failure) channel.send({ kind: 'ended', failure, cache });
  else channel.sendJson({ kind: 'ended', cache });
}

function cancel(reason: Error): void {
  if (!current) return;
  current.stop.abort(reason);
  if (mayWrite(current.task)) channel.send({ kind: 'cleaning' });
}

function onMessage(message: ToChild): void {
  switch (message.kind) {
    case 'setup':
      return void setUp(message);
    case 'task':
      return void run(message.task, message.options, message.progress);
    case 'cancel':
      return cancel(errorOf(message.reason));
    case 'noted':
      return unnoted.shift()?.();
    case 'close':
      return void backend.close().finally(() => process.exit());
  }
}
