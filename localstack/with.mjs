#!/usr/bin/env node
// Runs a command with S3ROWS_TEST_ENDPOINT naming a seeded LocalStack: node localstack/with.mjs COMMAND...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { exitOnSignals, startLocalStack } from './localstack.mjs';

const [command, ...args] = process.argv.slice(2);
if (!command) {
  console.error('Usage: node localstack/with.mjs COMMAND...');
  process.exit(2);
}
exitOnSignals();
const { endpoint, close } = await startLocalStack();
try {
  const env = { ...process.env, S3ROWS_TEST_ENDPOINT: endpoint, AWS_EC2_METADATA_DISABLED: 'true' };
  const child = spawn(command, args, { env, stdio: 'inherit' });
  process.on('exit', () => child.kill());
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} finally {
  await close();
}
