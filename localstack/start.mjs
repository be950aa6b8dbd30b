#!/usr/bin/env node
// Runs a seeded LocalStack until it is interrupted: node localstack/start.mjs [PORT]
import { exitOnSignals, startLocalStack } from './localstack.mjs';

exitOnSignals();
const { options } = await startLocalStack({ port: Number(process.argv[2] ?? 4566) });
console.error('LocalStack is ready. To use it from another shell:');
for (const [name, value] of Object.entries(options)) console.log(`export S3ROWS_${name.toUpperCase()}=${value}`);
