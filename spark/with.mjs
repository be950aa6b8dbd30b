#!/usr/bin/env node
// Runs a command beside Spark and LocalStack: node spark/with.mjs COMMAND...
// S3ROWS_TEST_SPARK_URL and S3ROWS_TEST_ENDPOINT name them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { exitOnSignals } from '../localstack/localstack.mjs';
import { startSpark } from './spark.mjs';

const WITH_LOCALSTACK = fileURLToPath(new URL('../localstack/with.mjs', import.meta.url));

if (process.argv.length < 3) {
  console.error('Usage: node spark/with.mjs COMMAND...');
  process.exit(2);
}
exitOnSignals();
const { url, ui, logFile, close } = await startSpark();
const env = { ...process.env, S3ROWS_TEST_SPARK_URL: url, S3ROWS_TEST_SPARK_UI: ui, S3ROWS_TEST_SPARK_LOG: logFile };
const child = spawn(process.execPath, [WITH_LOCALSTACK, ...process.argv.slice(2)], { env, stdio: 'inherit' });
process.on('exit', () => child.kill());
const [code] = await once(child, 'exit');
process.exitCode = code ?? 1;
close();
