import type { Warning } from '../../core/errors.js';
import type { DataType } from '../../core/types.js';
import type { Surroundings } from '../cells/meaning.js';
import type { Notation, Reading } from '../specs.js';
import type { Evidence, Kind } from './evidence.js';

/** One file's part of a column. */
export interface Witness {
  readonly key?: string;
  readonly evidence: Evidence;
  readonly surroundings: Surroundings;
}

export interface Verdict {
  readonly type: DataType;
  /** For each witness, the reading that its reader is to be told. */
  readonly readings?: readonly (Reading | undefined)[];
  /** What goes into the column's spec for every file. */
  readonly notation?: Notation;
  readonly warnings: readonly Warning[];
}

export const countOf = (witnesses: readonly Witness[], ...kinds: readonly Kind[]): number =>
  witnesses.reduce((sum, { evidence }) => kinds.reduce((count, kind) => count + (evidence.kinds[kind] ?? 0), sum), 0);

/** The different texts that the files have in one of the evidence's lists. */
export const listedIn = (
  witnesses: readonly Witness[],
  list: 'nulls' | 'markers' | 'errorCells' | 'currencies',
): string[] => [...new Set(witnesses.flatMap(({ evidence }) => evidence[list] ?? []))];

export const asString = (name: string, code: string, reason: string): Verdict => ({
  type: 'string',
  warnings: [{ code, detail: `Column ${name} is read as string: ${reason}` }],
});

/** READ's option that declares one column, as a query spells it. */
export function typesOption(name: string, type: string): string {
  const declaration = `"${name.replaceAll('"', '""')}" ${type}`;
  return `READ's option types=>'${declaration.replaceAll("'", "''")}'`;
}
