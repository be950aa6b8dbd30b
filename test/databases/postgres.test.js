import { describe } from 'vitest';
import { compareWithOurs, tableStatements } from '../dialects/translate/comparison.js';
import { startServer } from './private-server.js';

const run = await startServer('postgres', (folder) => ({
  create: ['initdb', '--no-sync', '--encoding=UTF8', 'data'],
  serve: ['postgres', '-D', 'data', '-k', folder, '-c', 'listen_addresses='],
  ask: ['psql', '-XAt', '-h', folder, '-d', 'postgres', '-P', 'null=NULL', '-c'],
}));
run(tableStatements().join(';'));

describe('translations run on PostgreSQL', () => compareWithOurs('POSTGRES', run));
