// The prompt of `s3rows query`.
import { createInterface, type CompleterResult } from 'node:readline';
import { withContents, type Cursor } from '../core/cursor.js';
import { Completion } from './completion.js';
import { toStandardOutput } from './destination.js';
import type { Flags } from './flags.js';
import { HISTORY_SIZE, readHistory, remember } from './history.js';
import { showResult } from './results.js';
import { advisingSample } from './sample-advice.js';
import type { Session } from './session.js';
import { oneLine, splitStatements } from './statements.js';
import { reportFailure, reportWarnings, styled, tell } from './terminal.js';
import { asRecords, measured } from './wide-rows.js';

const HELP = `End a statement with ; and press Tab to complete keys, columns and functions.

  SELECT * FROM 'folder/a.csv' LIMIT 10;           an object, a glob or a folder
  SELECT * FROM READ('big.csv', sample=>10000);    types from the first rows
  DESCRIBE 'a.csv';  SUMMARIZE 'a.csv';            its columns; their figures
  SHOW TABLES;                                     the views
  COPY (SELECT ...) TO 'out.parquet';              write the rows to the bucket

  \\x [auto|on|off]   a field to a line: for wide rows, always, or never
  help, \\?           this text
  exit, \\q, Ctrl-D   leave; Ctrl-C cancels a statement`;

/** The width past which a row is printed a field to a line, by the word after `\\x`. */
const WIDEST_ROW = {
  auto: (): number => process.stdout.columns || Infinity,
  on: (): number => 0,
  off: (): number => Infinity,
};

async function show(session: Session, flags: Flags, opened: Cursor, width: number): Promise<void> {
  const isTable = flags.output === undefined && (flags.format ?? (process.stdout.isTTY && 'table')) === 'table';
  if (!isTable) return showResult(session, flags, () => opened);
  const { cursor, isWide } = await measured(withContents(opened), width);
  if (!isWide) return showResult(session, flags, () => cursor);
  await toStandardOutput(session, asRecords(cursor));
  reportWarnings(cursor.warnings);
}

/** Reads and runs statements until the input ends. Ctrl-C cancels the running statement, or the one being typed. */
export async function prompt(session: Session, flags: Flags): Promise<void> {
  const history = await readHistory();
  const { signal: stopped } = session.call;
  const completion = new Completion(session);
  const streams = { input: process.stdin, output: process.stderr };
  const lines = createInterface({ ...streams, history, historySize: HISTORY_SIZE, completer });
  let pending = '';
  let records: keyof typeof WIDEST_ROW = 'auto';
  let running: AbortController | undefined;

  function completer(before: string, give: (error: null, result: CompleterResult) => void): void {
    void completion.complete(pending + before, pending + lines.line).then((result) => give(null, result));
  }

  function ask(): void {
    lines.setPrompt(styled('cyan', pending ? '     -> ' : 's3rows> '));
    lines.prompt();
  }

  async function run(sql: string): Promise<void> {
    // A history that cannot be written, as in a read-only home, is no reason to refuse the statement.
    await remember(oneLine(sql)).catch(() => {});
    running = new AbortController();
    const call = { ...session.call, signal: AbortSignal.any([stopped, running.signal]) };
    let cursor: Cursor | undefined;
    try {
      cursor = await advisingSample(session, sql, session.backend.open(sql, [], call));
      completion.recentColumns = cursor.columns.map(({ name }) => name);
      await show({ ...session, call }, flags, cursor, WIDEST_ROW[records]());
    } catch (error) {
      session.progress.clear();
      reportFailure(error);
    } finally {
      await cursor?.close();
      running = undefined;
    }
  }

  /** Whether the line was one of the prompt's own commands. */
  function obey(command: string): boolean {
    const [expanded, word] = /^\\x(?:\s+(auto|on|off))?$/.exec(command) ?? [];
    if (expanded) {
      records = (word as typeof records | undefined) ?? (records === 'on' ? 'auto' : 'on');
      tell(styled('dim', `A field to a line: ${records}.`));
    } else if (/^(?:help$|\?$|\\)/.test(command)) tell(HELP);
    else return false;
    return true;
  }

  async function take(line: string): Promise<void> {
    const { statements, rest } = splitStatements(`${pending}${line}\n`);
    pending = rest;
    for (const sql of statements) await run(sql.trim());
  }

  stopped.addEventListener('abort', () => lines.close());
  lines.on('SIGINT', () => {
    if (running) return running.abort();
    pending = '';
    lines.write(null, { ctrl: true, name: 'e' });
    lines.write(null, { ctrl: true, name: 'u' });
    ask();
  });

  tell(styled('dim', 'End a statement with ; and leave with Ctrl-D. Type help for more.'));
  ask();
  for await (const line of lines) {
    const command = pending ? '' : line.toLowerCase().replace(/;\s*$/, '').trim();
    if (/^(?:exit|quit|\\q)$/.test(command)) break;
    if (!obey(command)) await take(line);
    ask();
  }
  lines.close();
}
