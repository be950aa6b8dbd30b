#!/usr/bin/env node
// Runs an empty Ceph until it is interrupted: node ceph/start.mjs [PORT]
import { exitOnSignals } from '../localstack/localstack.mjs';
import { startCeph } from './ceph.mjs';

exitOnSignals();
const { endpoint, certFile } = await startCeph({ port: Number(process.argv[2] ?? 7443) });
console.error('Ceph is ready. To use it from another shell:');
console.log(`export S3ROWS_ENDPOINT=${endpoint} S3ROWS_ACCESSKEY=test S3ROWS_SECRETKEY=test AWS_CA_BUNDLE=${certFile}`);
