#!/usr/bin/env node
// Runs a command with S3ROWS_TEST_ENDPOINT naming a seeded LocalStack: node localstack/with.mjs COMMAND...
import { runBeside } from './beside.mjs';
import { startLocalStack } from './localstack.mjs';

await runBeside(startLocalStack, ({ endpoint }) => ({ S3ROWS_TEST_ENDPOINT: endpoint }));
