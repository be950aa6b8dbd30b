import { describe } from 'vitest';
import { compareWithOurs, tableStatements } from '../dialects/translate/comparison.js';
import { startServer } from './private-server.js';

const run = await startServer('mysql', (folder) => {
  const server = ['--no-defaults', `--datadir=${folder}/data`];
  const socket = `--socket=${folder}/socket`;
  return {
    create: ['mariadb-install-db', ...server],
    serve: ['mariadbd', ...server, socket, '--skip-networking', '--skip-grant-tables'],
    ask: ['mariadb', '--no-defaults', socket, '--default-character-set=utf8mb4', '-NB', '-D', 'test', '-e'],
  };
});
run(['ALTER DATABASE test CHARACTER SET utf8mb4', ...tableStatements({ TIMESTAMP: 'DATETIME(6)' })].join(';'));

describe('translations run on MariaDB', () =>
  compareWithOurs('MYSQL', run, { differences: { 'WEEKOFYEAR(d)': [4, 1, null] } }));
