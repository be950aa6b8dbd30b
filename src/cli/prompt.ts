// The prompt of `s3rows query`.
import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Flags } from './flags.js';
import { showResult } from './results.js';
import type { Session } from './session.js';
import { oneLine, splitStatements } from './statements.js';
import { reportFailure, styled, tell } from './terminal.js';

const HISTORY_SIZE = 1000;

/** A literal in a call of a procedure can be a key, by name or by its place after the object's name. */
const MAY_HOLD_SECRET = /accesskey|secretkey|sessiontoken|encryptionkey|_(?:en|de)crypt|(?:Files?|list)\s*\([^=)]*,/i;

const historyFile = (): string =>
  join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 's3rows', 'history');

async function readHistory(): Promise<string[]> {
  const text = await readFile(historyFile(), 'utf8').catch(() => '');
  return text.split('\n').filter(Boolean).slice(-HISTORY_SIZE).reverse();
}

async function remember(line: string): Promise<void> {
  if (MAY_HOLD_SECRET.test(line)) return;
  await mkdir(dirname(historyFile()), { recursive: true, mode: 0o700 });
  await appendFile(historyFile(), `${line}\n`, { mode: 0o600 });
}

/** Reads and runs statements until the input ends. Ctrl-C cancels the running statement, or the one being typed. */
export async function prompt(session: Session, flags: Flags): Promise<void> {
  const history = await readHistory();
  const { signal: stopped } = session.call;
  const lines = createInterface({ input: process.stdin, output: process.stderr, history, historySize: HISTORY_SIZE });
  let pending = '';
  let running: AbortController | undefined;

  function ask(): void {
    lines.setPrompt(styled('cyan', pending ? '     -> ' : 's3rows> '));
    lines.prompt();
  }

  async function run(sql: string): Promise<void> {
    // A history that cannot be written, as in a read-only home, is no reason to refuse the statement.
    await remember(oneLine(sql)).catch(() => {});
    running = new AbortController();
    const call = { ...session.call, signal: AbortSignal.any([stopped, running.signal]) };
    await showResult({ ...session, call }, flags, () => session.backend.open(sql, [], call)).catch((error: unknown) => {
      session.progress.clear();
      reportFailure(error);
    });
    running = undefined;
  }

  stopped.addEventListener('abort', () => lines.close());
  lines.on('SIGINT', () => {
    if (running) return running.abort();
    pending = '';
    lines.write(null, { ctrl: true, name: 'e' });
    lines.write(null, { ctrl: true, name: 'u' });
    ask();
  });

  tell(styled('dim', 'End a statement with ; and leave with Ctrl-D.'));
  ask();
  for await (const line of lines) {
    if (!pending && /^\s*(?:exit|quit|\\q)\s*;?\s*$/i.test(line)) break;
    const { statements, rest } = splitStatements(`${pending}${line}\n`);
    pending = rest;
    for (const sql of statements) await run(sql.trim());
    ask();
  }
  lines.close();
}
