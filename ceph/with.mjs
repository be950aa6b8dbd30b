#!/usr/bin/env node
// Runs a command with S3ROWS_TEST_CEPH naming an empty Ceph, and AWS_CA_BUNDLE its certificate: node ceph/with.mjs COMMAND...
import { runBeside } from '../localstack/beside.mjs';
import { startCeph } from './ceph.mjs';

await runBeside(startCeph, ({ endpoint, certFile }) => ({ S3ROWS_TEST_CEPH: endpoint, AWS_CA_BUNDLE: certFile }));
