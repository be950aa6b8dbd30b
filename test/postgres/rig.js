// The built command as a service with tokens and TLS, for a test file's real clients.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { makeCertificate } from '../../ceph/certificate.mjs';
import { environmentOf, start } from '../support/command.js';
import { OBJECTS, TOKENS, VDB } from '../support/postgres-data.js';
import { startStore } from '../support/store.js';

export function useService() {
  const service = {
    /** Runs a client with libpq's variables set to the service. */
    run(command, args, { input = '', env } = {}) {
      const connection = {
        PGHOST: 'localhost',
        PGHOSTADDR: '127.0.0.1',
        PGPORT: service.port,
        PGUSER: 'anyone',
        PGDATABASE: 'shop',
        PGPASSWORD: TOKENS[0].token,
        PGSSLMODE: 'verify-full',
        PGSSLROOTCERT: service.certFile,
      };
      const options = { env: { ...process.env, LC_ALL: 'C.UTF-8', ...connection, ...env }, maxBuffer: 2 ** 28 };
      return new Promise((resolve) => {
        const ended = (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr });
        execFile(command, args, options, ended)
          .stdin.on('error', () => {})
          .end(input);
      });
    },
  };
  beforeAll(async () => {
    service.folder = mkdtempSync(join(tmpdir(), 's3rows-postgres-'));
    service.store = await startStore();
    for (const [key, contents] of Object.entries(OBJECTS)) await service.store.put(key, contents);
    const { certFile, keyFile } = makeCertificate(service.folder);
    const settings = { tokens: TOKENS, port: 0, tlsCert: certFile, tlsKey: keyFile };
    const config = join(service.folder, 'config.json');
    writeFileSync(join(service.folder, 'vdb.xml'), VDB);
    writeFileSync(config, JSON.stringify({ version: 1, vdb: 'vdb.xml', cacheDir: 'cache', service: settings }));
    service.command = start(['serve', '--config', config, '--pg-port', '0'], {
      env: environmentOf(service.store.options),
    });
    Object.assign(service, { certFile, keyFile });
    service.url = await service.command.listening();
    service.port = Number((await service.command.printed('stderr', /"postgresUrl":".+?:(\d+)\//))[1]);
  });
  afterAll(async () => {
    await service.command.stop();
    await service.store.close();
    rmSync(service.folder, { recursive: true, force: true });
  });
  return service;
}
