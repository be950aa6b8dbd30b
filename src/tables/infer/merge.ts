// The columns of some files together, typed by all that is known of them.
import { MAX_DIGITS, widerSize, type DecimalSize } from '../../core/decimal.js';
import type { Warning } from '../../core/errors.js';
import type { Column, DataType } from '../../core/types.js';
import type { Surroundings } from '../cells/meaning.js';
import { uniteTypes } from '../parquet/unite.js';
import type { ColumnSpec, GridColumn, Notation, Reading, TableSpec, TextSpec } from '../specs.js';
import { columnType, type Witness } from './column-type.js';
import type { Evidence } from './evidence.js';
import type { Profile } from './index.js';
import { unionOf, type UnionColumn } from './union.js';

/** What a reader is told of a column, besides where to find it. */
export interface Typing extends Notation {
  readonly type: DataType;
  readonly format?: string;
  readonly reading?: Reading;
  /** For a file that states its types: this one is the query's own, and not what the other files call for. */
  readonly isGiven?: boolean;
}

export interface MergedColumn extends Column, UnionColumn {
  readonly hidden?: boolean;
  /** The room that its decimals need in all the files, whichever of their rows are read. */
  readonly size?: DecimalSize;
  readonly warnings: readonly Warning[];
  /** A file that was not among the merged ones gets the reading of the first that has one. */
  typingIn(file?: number): Typing;
}

type Typed = Omit<MergedColumn, 'name' | 'indexes' | 'hidden'>;

export function surroundingsOf({ evidence, spec }: Profile): Surroundings {
  return {
    readings: evidence.flatMap(({ kinds, readings }) => (kinds.text || kinds.code ? [] : readings)),
    decimalCommaLikely: spec?.kind === 'text' && (spec as TextSpec).delimiter !== ',',
  };
}

/** A value in doubt, such as `1.234`, has three places under the reading that makes its mark a decimal one. */
function sizeShownBy({ wholeDigits, scale: plain, doubts }: Evidence, reading: Reading | undefined): DecimalSize {
  const hasDoubtfulFraction = doubts[reading === 'decimal-comma' ? ',' : '.'] !== undefined;
  const scale = Math.max(plain, hasDoubtfulFraction ? 3 : 0);
  return { precision: wholeDigits + scale, scale };
}

function roomFor(type: DataType, sizes: readonly DecimalSize[]): DecimalSize | undefined {
  if (type !== 'bigdecimal' && type !== 'biginteger') return undefined;
  const size = sizes.reduce(widerSize, { precision: 1, scale: 0 });
  return size.precision <= MAX_DIGITS ? size : undefined;
}

/** The types inside a `json` column. Where the files disagree, numbers take the widest type, and anything else is JSON. */
function leavesOf(witnesses: readonly Witness[]): Column['leaves'] {
  const numbers: readonly DataType[] = ['integer', 'long', 'biginteger', 'bigdecimal', 'double'];
  const leaves = new Map<string, DataType>();
  for (const { evidence } of witnesses) {
    for (const [path, type] of Object.entries((evidence as Pick<Column, 'leaves'>).leaves ?? {})) {
      const known = leaves.get(path) ?? type;
      const ranks = [numbers.indexOf(known), numbers.indexOf(type)];
      const common = ranks.includes(-1) ? 'json' : numbers[Math.max(...ranks)]!;
      leaves.set(path, known === type ? type : common);
    }
  }
  return leaves.size > 0 ? Object.fromEntries(leaves) : undefined;
}

function inferred(
  { name, indexes }: UnionColumn,
  profiles: readonly Profile[],
  around: readonly Surroundings[],
): Typed {
  const witnesses = [...indexes].map(([file, index]): Witness => {
    const { key, evidence } = profiles[file]!;
    return { key, evidence: evidence[index]!, surroundings: around[file]! };
  });
  const { type, readings = [], notation, warnings } = columnType(name, witnesses);
  const byFile = new Map([...indexes.keys()].map((file, at) => [file, readings[at]]));
  const sizes = witnesses.map(({ evidence }, at) => sizeShownBy(evidence, readings[at]));
  return {
    type,
    leaves: type === 'json' ? leavesOf(witnesses) : undefined,
    size: roomFor(type, sizes),
    warnings,
    typingIn(file) {
      const reading = file === undefined ? readings.find(Boolean) : byFile.get(file);
      return { type, ...notation, ...(reading && { reading }) };
    },
  };
}

function stated({ name, indexes }: UnionColumn, profiles: readonly Profile[]): Typed {
  const types = [...indexes].map(([file, index]) => ({ key: profiles[file]!.key, ...profiles[file]!.stated![index]! }));
  const { warning, ...united } = uniteTypes(name, types);
  const sizes = types.flatMap(({ size }) => size ?? []);
  const written = types.flatMap(({ declared }) => declared ?? []);
  const declared = written.length === types.length ? written.reduce(widerSize) : undefined;
  return {
    ...united,
    size: roomFor(united.type, sizes),
    ...(declared && declared.precision <= MAX_DIGITS && { declared }),
    warnings: warning ? [warning] : [],
    typingIn: () => ({ type: united.type }),
  };
}

/** The union of the files' columns. Either all the files that have columns state their types, or none does. */
export function mergeColumns(profiles: readonly Profile[]): MergedColumn[] {
  const files = profiles.map(({ spec }) => spec?.columns ?? []);
  const areStated = profiles.some((profile) => profile.spec && profile.stated);
  const around = profiles.map(surroundingsOf);
  return unionOf(files).map((column) => ({
    ...column,
    ...(areStated ? stated(column, profiles) : inferred(column, profiles, around)),
    hidden: [...column.indexes].every(([file, index]) => files[file]![index]!.hidden),
  }));
}

/** A grid's columns under their final names, with a header or a position only where the name does not find them. */
function gridColumns(
  own: readonly (GridColumn | undefined)[],
  merged: readonly ColumnSpec[],
  hasHeader: boolean,
): GridColumn[] {
  const isInOrder = !hasHeader && own.every((column, index) => column?.position === index + 1);
  return merged.map((column, index) => {
    const { position, name = '' } = own[index] ?? { position: 0 };
    if (position !== undefined) return isInOrder ? column : { ...column, position };
    return name === column.name ? column : { ...column, header: name };
  });
}

/** The table function that reads exactly these columns from one of the merged files, if its format has one. */
export function tableSpecFor(profile: Profile, file: number, columns: readonly MergedColumn[]): TableSpec | undefined {
  const spec = profile.spec as TableSpec | undefined;
  if (!spec || profile.stated) return undefined;
  const own = columns.map(({ indexes }) => spec.columns[indexes.get(file) ?? -1]);
  const merged = columns.map(({ name, typingIn }) => ({ name, ...typingIn(file) }));
  if (spec.kind === 'text' || spec.kind === 'excel')
    return { ...spec, columns: gridColumns(own, merged, Boolean(spec.header)) };
  const absent = { path: profile.absentPath };
  return { ...spec, columns: merged.map((column, index) => ({ ...(own[index] ?? absent), ...column })) };
}

export interface MergedProfiles {
  readonly columns: Column[];
  /** For each profile, the spec that reads exactly `columns`; undefined for a file with no columns. */
  readonly specs: (TableSpec | undefined)[];
  readonly warnings: Warning[];
}

/** The columns that `*` gives for some files whose rows have all been looked at, and how to read each file. */
export function mergeProfiles(profiles: readonly Profile[]): MergedProfiles {
  const columns = mergeColumns(profiles).filter(({ hidden }) => !hidden);
  return {
    columns: columns.map(({ name, type }) => ({ name, type })),
    specs: profiles.map((profile, file) => tableSpecFor(profile, file, columns)),
    warnings: [...profiles, ...columns].flatMap(({ warnings }) => warnings),
  };
}
