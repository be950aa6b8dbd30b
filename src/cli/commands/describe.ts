import type { Description } from '../../connector/api.js';
import type { ReadOptions } from '../../engine/paths/options.js';
import { print } from '../destination.js';
import type { Flags } from '../flags.js';
import { withSession } from '../session.js';
import { harmless, reportWarnings } from '../terminal.js';

function textOf({ key, format, sheets, columns, sql }: Description): string {
  const width = Math.max(0, ...columns.map(({ name }) => name.length));
  return [
    `Object:  ${key}`,
    `Format:  ${format}`,
    ...(sheets ? [`Sheets:  ${sheets.join(', ')}`] : []),
    'Columns:',
    ...columns.map(({ name, type }) => `  ${name.padEnd(width)}  ${type}`),
    '',
    sql,
  ].join('\n');
}

function readOptionsOf(flags: Flags): ReadOptions {
  const { format, delimiter, quote, escape, comment, header, nulls, types, rows, sample, errors } = flags;
  // A sheet may well be named 2024, but is hardly the 2024th.
  const sheet = /^[1-9]\d?$/.test(flags.sheet ?? '') ? Number(flags.sheet) : flags.sheet;
  return { format, delimiter, quote, escape, comment, header, nulls, types, sheet, rows, sample, errors };
}

export function describe(flags: Flags, path: string): Promise<void> {
  return withSession(flags, async ({ backend, progress, call }) => {
    const description = await backend.describe(path, { ...call, ...readOptionsOf(flags) });
    progress.clear();
    await print(`${flags.json ? JSON.stringify(description, null, 2) : harmless(textOf(description))}\n`);
    reportWarnings(description.warnings);
  });
}
