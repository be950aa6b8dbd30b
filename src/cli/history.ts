// The prompt's history. A statement that may hold a secret is left out of its file.
import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { mayHoldSecret } from '../sql/typed-text.js';

export const HISTORY_SIZE = 1000;

const historyFile = (): string =>
  join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 's3rows', 'history');

export async function readHistory(): Promise<string[]> {
  const text = await readFile(historyFile(), 'utf8').catch(() => '');
  return text.split('\n').filter(Boolean).slice(-HISTORY_SIZE).reverse();
}

export async function remember(line: string): Promise<void> {
  if (mayHoldSecret(line)) return;
  await mkdir(dirname(historyFile()), { recursive: true, mode: 0o700 });
  await appendFile(historyFile(), `${line}\n`, { mode: 0o600 });
}
