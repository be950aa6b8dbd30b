// Every row of an object through psql, beside the same rows over REST as CSV. Both go to a file.
import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { environmentOf, start } from '../../test/support/command.js';
import { childrenOf, residentBytes } from '../../test/support/processes.js';
import { lineCount, median } from '../measures.mjs';

const RUNS = 5;
const SQL = "SELECT * FROM 'sales.csv'";

/** psql's arguments. By itself it holds the whole result before it prints a row. */
const WAYS = {
  'Every row through psql': ['--no-align', '--command', SQL],
  'The same, FETCH_COUNT=50000': ['--no-align', '--set', 'FETCH_COUNT=50000', '--command', SQL],
  'The same, by \\copy': ['--command', `\\copy (${SQL}) TO stdout CSV HEADER`],
};

const linesIn = (file) => String(lineCount(readFileSync(file)));

/** One run's time, and the most memory that the service's processes had together. */
async function timed(pid, [command, ...args]) {
  let bytes = 0;
  const look = () => [pid, ...childrenOf(pid)].reduce((sum, each) => sum + residentBytes(each), 0);
  const watcher = setInterval(() => (bytes = Math.max(bytes, look())), 50);
  const started = performance.now();
  await promisify(execFile)(command, args).finally(() => clearInterval(watcher));
  return { seconds: (performance.now() - started) / 1000, megabytes: bytes / 2 ** 20 };
}

export async function* postgresWork(lake) {
  if (['psql', 'curl'].some((tool) => spawnSync(tool, ['--version']).error))
    return yield { name: 'Every row through psql', text: 'skipped: it needs psql and curl' };
  await lake.load('sales.csv');
  const folder = mkdtempSync(join(tmpdir(), 's3rows-bench-'));
  const file = join(folder, 'rows');
  const service = start(['serve', '--port', '0', '--pg-port', '0', '--no-cache'], { env: environmentOf(lake.options) });
  try {
    const request = ['--header', 'content-type: application/json', '--data', JSON.stringify({ sql: SQL })];
    const curl = ['curl', '--fail', '--output', file, ...request, `${await service.listening()}/v1/query?format=csv`];
    const [, database] = await service.printed('stderr', /"postgresUrl":"(.+?)"/);
    const psql = ['psql', database, '--no-psqlrc', '--quiet', '--pset', 'footer=off', '--output', file];
    for (const [name, args] of Object.entries(WAYS)) {
      // They take turns, since a shared machine's speed drifts. The first run of each warms up.
      const commands = [[...psql, ...args], curl];
      const runs = commands.map(() => []);
      for (let run = 0; run <= RUNS; run++) {
        for (const [index, command] of commands.entries())
          runs[index].push({ ...(await timed(service.child.pid, command)), answer: run === 0 && linesIn(file) });
      }
      const [ours, peer] = runs.map(([{ answer }, ...rest]) => ({
        answer,
        seconds: median(rest.map(({ seconds }) => seconds)),
        megabytes: Math.max(...rest.map(({ megabytes }) => megabytes)),
      }));
      yield { name, ours, peerName: 'REST, CSV', peer };
    }
  } finally {
    await service.stop();
    rmSync(folder, { recursive: true });
  }
}
