import { spawn, type ChildProcess } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import type { CacheStatistics } from '../../cache/table-store.js';
import { packageFile } from '../../core/package-files.js';
import { Channel, type Listener } from './channel.js';
import { lowerPriority, restorePriority } from './priority.js';
import { CHANNEL_FD, errorOf, WATCHDOG_FD, type FromChild, type Setup, type ToChild } from './protocol.js';

const START_MILLISECONDS = 60_000;

/** The time to put the last tables into the cache. */
const CLOSE_MILLISECONDS = 3000;

export interface ProcessListener extends Listener<FromChild> {
  /** `how` is a signal's name, an exit code or the system's refusal. */
  onExit(how: string): void;
}

/** The service's end of one child process. */
export class StatementProcess {
  /** Resolves once it can take a task. */
  readonly started: Promise<void>;
  /** Resolves once it has ended and its scratch files are gone. */
  readonly gone: Promise<void>;
  readonly channel: Channel<ToChild, FromChild>;
  /** Who hears from it: its task, if it has one. */
  listener: ProcessListener | undefined;
  /** Its resident memory. */
  bytes = 0;
  cache: CacheStatistics | undefined;
  /** It has ended, or has been told to. */
  isEnding = false;
  /** Other processes get the cores before it. */
  isYielding = false;
  readonly #child: ChildProcess;
  #scratch: readonly string[] = [];

  constructor(setup: Setup, onMemory: () => void) {
    const child = spawn(process.execPath, [packageFile('dist/src/server/processes/child.js')], {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
      windowsHide: true,
    });
    // Node reports a refused start by an event too, which must be heard even if there are no pipes to go on with.
    child.on('error', () => {});
    this.#child = child;
    this.channel = new Channel(child.stdio[CHANNEL_FD] as Duplex, {
      onMessage: (message) => this.listener?.onMessage(message),
      onBytes: (bytes) => this.listener?.onBytes?.(bytes),
    });
    const reports = createInterface({ input: child.stdio[WATCHDOG_FD] as Duplex });
    reports.on('error', () => {});
    reports.on('line', (line) => {
      this.bytes = Number(line);
      onMemory();
    });
    this.gone = this.#awaitEnd();
    this.started = this.#start(setup);
  }

  kill(): void {
    this.isEnding = true;
    this.#child.kill('SIGKILL');
  }

  yieldCores(): void {
    const { pid } = this.#child;
    if (pid !== undefined && !this.isEnding) this.isYielding ||= lowerPriority(pid);
  }

  /** Undoes {@link yieldCores}, where the system allows that. */
  reclaimCores(): void {
    const { pid } = this.#child;
    if (pid !== undefined && this.isYielding) this.isYielding = !restorePriority(pid);
  }

  /** Asks an idle process to end. */
  close(): void {
    this.isEnding = true;
    this.channel.send({ kind: 'close' });
    setTimeout(() => this.kill(), CLOSE_MILLISECONDS).unref();
  }

  #start(setup: Setup): Promise<void> {
    const timer = setTimeout(() => this.kill(), START_MILLISECONDS);
    const starting = new Promise<void>((resolve, reject) => {
      this.listener = {
        onMessage: (message) => {
          if (message.kind === 'ended' && message.failure) return reject(errorOf(message.failure));
          if (message.kind === 'started') this.#scratch = message.scratch;
          resolve();
        },
        onExit: (how) => reject(new Error(`It ended with ${how}.`)),
      };
    });
    this.channel.send({ kind: 'setup', ...setup });
    return starting.finally(() => clearTimeout(timer));
  }

  async #awaitEnd(): Promise<void> {
    this.#child.once('exit', () => (this.isEnding = true));
    // By `close`, all that it sent has been read.
    const how = await new Promise<string>((resolve) => {
      this.#child.once('close', (code, signal) => resolve(signal ?? `the exit code ${code}`));
    });
    this.isEnding = true;
    this.listener?.onExit(how);
    await Promise.allSettled(this.#scratch.map((folder) => rm(folder, { recursive: true, force: true })));
  }
}
