// A database server of a test's own, in a temporary folder, reached only through a socket in that folder.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';

/** Neither server runs as root, so root runs them as the account that their package made. */
function accountOf(user) {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, user]));
  return { uid: id('-u'), gid: id('-g') };
}

/** `commands(folder)` gives the command lines that create the data, serve it and ask a query. Returns the asker. */
export async function startServer(user, commands) {
  const folder = mkdtempSync(join(tmpdir(), 's3rows-database-'));
  const account = accountOf(user);
  if (account.uid) chownSync(folder, account.uid, account.gid);
  const options = { ...account, cwd: folder, env: { PATH: `${process.env.PATH}:/usr/sbin`, LANG: 'C.UTF-8' } };
  const run = ([command, ...args]) => execFileSync(command, args, { ...options, encoding: 'utf8', stdio: 'pipe' });
  const { create, serve, ask } = commands(folder);
  run(create);
  const server = spawn(serve[0], serve.slice(1), { ...options, stdio: 'ignore' });
  const exited = once(server, 'exit');
  afterAll(async () => {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });
  await vi.waitFor(() => run([...ask, 'SELECT 1']), { timeout: 60_000, interval: 200 });
  return (sql) =>
    run([...ask, sql])
      .split('\n')
      .slice(0, -1)
      .map((line) => (line === 'NULL' ? null : line));
}
