import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { relative } from 'node:path';
import { exitOnSignals } from './localstack.mjs';

/** Runs the command in this script's arguments beside the store that `start` gives. `variablesOf` tells it of the store. */
export async function runBeside(start, variablesOf) {
  const [, script, command, ...args] = process.argv;
  if (!command) {
    console.error(`Usage: node ${relative('.', script)} COMMAND...`);
    process.exit(2);
  }
  exitOnSignals();
  const store = await start();
  try {
    const env = { ...process.env, ...variablesOf(store), AWS_EC2_METADATA_DISABLED: 'true' };
    const child = spawn(command, args, { env, stdio: 'inherit' });
    process.on('exit', () => child.kill());
    const [code] = await once(child, 'exit');
    process.exitCode = code ?? 1;
  } finally {
    await store.close();
  }
}
