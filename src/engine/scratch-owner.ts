// Whether the process that made a scratch folder still runs. Its pid cannot tell: in a container it is 1 every time, and
// containers that share a volume do not see each other's. So on Linux it listens on a socket in the folder, which the
// kernel closes however the process ends.
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { connect, createServer } from 'node:net';

const PREFIX = 'alive-';

/** A socket on a shared disk answers only on the kernel that it was made on, so its name says which that is. */
function socketName(): string {
  return PREFIX + readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
}

/** A socket's path may have about a hundred bytes, however deep the folder is. */
const shortPath = (folderFd: number, name: string): string => `/proc/self/fd/${folderFd}/${name}`;

/** Marks a folder as in use until the function that it gives is called, or the process ends. */
export function own(folder: string): () => void {
  try {
    const name = socketName();
    const fd = openSync(folder, 'r');
    const server = createServer((socket) => socket.destroy()).on('error', () => {});
    server.listen({ path: shortPath(fd, name), exclusive: true }).unref();
    return () => {
      server.close();
      closeSync(fd);
    };
  } catch {
    return () => {};
  }
}

async function isRefused(folder: string, name: string): Promise<boolean> {
  const fd = openSync(folder, 'r');
  const socket = connect(shortPath(fd, name));
  try {
    await once(socket, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    socket.destroy();
    closeSync(fd);
  }
}

async function hasEnded(pid: number, folder: string): Promise<boolean> {
  if (pid === process.pid) return (await stat(folder)).mtimeMs < Date.now() - process.uptime() * 1000;
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Another machine's folder is never taken for abandoned. Without a socket, the pid is all there is to go by. */
export async function isAbandoned(folder: string, maker: { pid: number; isThisHost: boolean }): Promise<boolean> {
  const name = (await readdir(folder)).find((each) => each.startsWith(PREFIX));
  if (name === undefined) return maker.isThisHost && hasEnded(maker.pid, folder);
  return (maker.isThisHost || name === socketName()) && isRefused(folder, name);
}
