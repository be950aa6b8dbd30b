// The built command as a service on a store of its own, and what the system knows of its processes. For Linux.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { environmentOf, start } from '../support/command.js';
import { childrenOf, residentBytes } from '../support/processes.js';
import { clientOf } from '../support/service.js';
import { startStore } from '../support/store.js';

const FAULTS = fileURLToPath(new URL('faults.js', import.meta.url));

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 20 });

export const isRunning = (pid) => residentBytes(pid) > 0;

export async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { result, milliseconds: performance.now() - started };
}

export function useRig(objects = {}) {
  const rig = {
    file: (name = randomUUID()) => join(rig.folder, name),
    async serve(args = [], { env, cacheDir = rig.file(), program } = {}) {
      const flags = ['serve', '--port', '0', '--cache-dir', cacheDir, '--functions', FAULTS, ...args];
      const command = start(flags, { env: { ...environmentOf(rig.store.options), ...env }, program });
      onTestFinished(() => command.stop('SIGKILL'));
      return serviceOf(command, clientOf(await command.listening()), cacheDir, rig);
    },
  };
  beforeAll(async () => {
    rig.folder = mkdtempSync(join(tmpdir(), 's3rows-isolation-'));
    rig.store = await startStore();
    for (const [key, contents] of Object.entries(objects)) await rig.store.put(key, contents);
  });
  afterAll(async () => {
    await rig.store.close();
    rmSync(rig.folder, { recursive: true, force: true });
  });
  return rig;
}

function serviceOf(command, client, cacheDir, rig) {
  const { pid } = command.child;
  const query = (sql, init) => client.post('/v1/query', { sql }, init);
  return {
    ...command,
    ...client,
    query,
    /** A client of PostgreSQL's protocol, for a service with `--pg-port`. */
    async postgres() {
      const [, connectionString] = await command.printed('stderr', /"postgresUrl":"(.+?)"/);
      const db = new pg.Client({ connectionString: connectionString.replace('//', '//anyone@'), ssl: false });
      onTestFinished(() => db.end());
      await db.on('error', () => {}).connect();
      return db;
    },
    children: () => childrenOf(pid),
    scratch: () => readdirSync(join(cacheDir, 'scratch')),
    async metric(name) {
      const text = await (await client.send('/metrics')).text();
      return Number(new RegExp(`^s3rows_${name} (.*)`, 'm').exec(text)[1]);
    },
    /** Starts a statement that blocks its process, and resolves once it does. */
    async hang(init) {
      const file = rig.file();
      const reply = query(`SELECT hang('${file}')`, init);
      reply.catch(() => {});
      await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toBeTruthy();
      return { reply, pid: Number(readFileSync(file, 'utf8')) };
    },
    /** Does `work`, and tells the slowest health check and the most memory of all the processes meanwhile. */
    async watch(work) {
      const worst = { healthMilliseconds: 0, bytes: 0 };
      let isDone = false;
      const working = work().finally(() => (isDone = true));
      while (!isDone) {
        const { milliseconds } = await timed(async () => (await client.send('/healthz')).text());
        const bytes = [pid, ...childrenOf(pid)].reduce((sum, each) => sum + residentBytes(each), 0);
        worst.healthMilliseconds = Math.max(worst.healthMilliseconds, milliseconds);
        worst.bytes = Math.max(worst.bytes, bytes);
        await Promise.race([sleep(20), working]);
      }
      return { ...worst, result: await working };
    },
  };
}
