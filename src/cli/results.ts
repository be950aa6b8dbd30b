import type { Cursor } from '../core/cursor.js';
import type { Value } from '../core/types.js';
import { parseValue } from '../core/value-text.js';
import { contentsNamed } from '../output/extensions.js';
import { contentTypeOf, fileBytes, type FileKind } from '../output/file.js';
import { FORMATS, type FormatName } from '../output/formats.js';
import { toOutput, toStandardOutput } from './destination.js';
import type { Flags } from './flags.js';
import type { Session } from './session.js';
import { reportWarnings, UsageError } from './terminal.js';

const NAMES = Object.keys(FORMATS) as FormatName[];
const BINARY: readonly FormatName[] = ['arrow', 'parquet', 'xlsx'];

/** The `timestamp` value of a time in UTC. */
export const timestampOfIso = (text: string): Value => parseValue(text.replace(/Z$/, ''), 'timestamp') ?? null;

const fileOf = ({ output }: Flags): string | undefined => (output === '-' ? undefined : output);

/** The format that `--format` names, else that of `--output`'s extension, else a table for a terminal and CSV for the rest. */
export function formatOf(flags: Flags): FormatName {
  const file = fileOf(flags);
  const toTerminal = file === undefined && process.stdout.isTTY;
  const implied = contentsNamed(file ?? '').format;
  const wanted = flags.format?.toLowerCase() ?? implied ?? (toTerminal ? 'table' : 'csv');
  const format = NAMES.find((name) => name === wanted);
  if (!format) throw new UsageError(`There is no format ${wanted}. --format takes ${NAMES.join(', ')}.`);
  if (toTerminal && BINARY.includes(format)) throw new UsageError(`${format} is not text. Write it with --output.`);
  return format;
}

function kindOf(flags: Flags): FileKind {
  const { packing, extension } = contentsNamed(fileOf(flags) ?? '');
  const kind = { format: formatOf(flags), packing, escapeFormulas: flags.escapeFormulas };
  if (flags.format !== undefined) return kind;
  // A .jsonl file is written as COPY writes it, and the format ndjson as REST does.
  return { ...kind, nativeJson: extension === 'jsonl', delimiter: extension === 'tsv' ? '\t' : undefined };
}

/** Writes a result as the flags ask, then its warnings. Wrong flags are refused before the statement runs. */
export async function showResult(session: Session, flags: Flags, open: () => Cursor | Promise<Cursor>): Promise<void> {
  const kind = kindOf(flags);
  const file = fileOf(flags);
  const cursor = await open();
  try {
    const chunks = fileBytes(cursor, kind);
    if (file === undefined) await toStandardOutput(session, chunks);
    else await toOutput(session, file, chunks, contentTypeOf(kind));
    session.progress.clear();
    reportWarnings(cursor.warnings);
  } finally {
    await cursor.close();
  }
}
