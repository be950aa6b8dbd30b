// What Linux tells of a process. One that has ended has no children and no memory.
import { readFileSync } from 'node:fs';

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

export const childrenOf = (pid) => read(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);

export const residentBytes = (pid) => 1024 * (/^VmRSS:\s+(\d+)/m.exec(read(pid, 'status'))?.[1] ?? 0);
