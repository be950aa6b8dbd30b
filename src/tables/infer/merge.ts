import type { Warning } from '../../core/errors.js';
import type { Column } from '../../core/types.js';
import { looseName } from '../grid/header.js';
import type { ColumnSpec, GridColumn, TableSpec } from '../specs.js';
import { columnType, type Witness } from './column-type.js';
import type { Profile } from './findings.js';

export interface MergedProfiles {
  readonly columns: Column[];
  /** For each profile, the spec that reads exactly `columns`; undefined for a file with no columns. */
  readonly specs: (TableSpec | undefined)[];
  readonly warnings: Warning[];
}

/** A column of the union, and its index among the columns of each file that has it. */
interface UnionColumn {
  readonly name: string;
  readonly indexes: Map<number, number>;
}

const folded = (name: string): string => name.toLowerCase();

/** A file's column names, tidied and made unique by a number: `n`, `n_2`. */
function uniqueNames(columns: readonly ColumnSpec[]): string[] {
  const names = columns.map(
    ({ name }, index) =>
      name
        .normalize()
        .replace(/[\s\0]+/g, ' ')
        .trim() || `column${index + 1}`,
  );
  const taken = new Set(names.map(folded));
  const seen = new Set<string>();
  return names.map((name) => {
    let unique = name;
    if (seen.has(folded(name))) for (let number = 2; taken.has(folded(unique)); number++) unique = `${name}_${number}`;
    seen.add(folded(name));
    taken.add(folded(unique));
    return unique;
  });
}

function unionOf(profiles: readonly Profile[]): UnionColumn[] {
  const union = new Map<string, UnionColumn>();
  const byLooseName = new Map<string, UnionColumn>();
  profiles.forEach(({ spec }, file) => {
    const names = uniqueNames(spec?.columns ?? []);
    const own = new Set(names.map(folded));
    names.forEach((name, index) => {
      const alike = byLooseName.get(looseName(name));
      const isFree = alike && !alike.indexes.has(file) && !own.has(folded(alike.name));
      const column = union.get(folded(name)) ?? (isFree ? alike : { name, indexes: new Map<number, number>() });
      column.indexes.set(file, index);
      union.set(folded(column.name), column);
      if (!alike) byLooseName.set(looseName(name), column);
    });
  });
  return [...union.values()];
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

function specFor(
  { spec, absentPath }: Profile,
  indexes: readonly (number | undefined)[],
  merged: readonly ColumnSpec[],
): TableSpec | undefined {
  if (!spec) return undefined;
  const own = indexes.map((index) => (index === undefined ? undefined : spec.columns[index]));
  if (spec.kind === 'text' || spec.kind === 'excel')
    return { ...spec, columns: gridColumns(own, merged, Boolean(spec.header)) };
  return { ...spec, columns: merged.map((column, index) => ({ ...(own[index] ?? { path: absentPath }), ...column })) };
}

/** The columns of some files together: their union by name, in the order first seen, typed by all their values. */
export function mergeProfiles(profiles: readonly Profile[]): MergedProfiles {
  const union = unionOf(profiles);
  const surroundings = profiles.map(({ evidence, spec }) => ({
    readings: evidence.flatMap(({ kinds, readings }) => (kinds.text || kinds.code ? [] : readings)),
    decimalCommaLikely: spec?.kind === 'text' && spec.delimiter !== ',',
  }));
  const warnings = profiles.flatMap((profile) => profile.warnings);
  const verdicts = union.map(({ name, indexes }) => {
    const witnesses = [...indexes].map(([file, index]): Witness => {
      const { key, evidence } = profiles[file]!;
      return { key, evidence: evidence[index]!, surroundings: surroundings[file]! };
    });
    const { type, readings, warning } = columnType(name, witnesses);
    if (warning) warnings.push(warning);
    return { name, type, readings: new Map([...indexes.keys()].map((file, at) => [file, readings?.[at]])) };
  });
  const specs = profiles.map((profile, file) => {
    const merged = verdicts.map(({ name, type, readings }) => {
      const reading = readings.get(file);
      return reading ? { name, type, reading } : { name, type };
    });
    return specFor(
      profile,
      union.map(({ indexes }) => indexes.get(file)),
      merged,
    );
  });
  return { columns: verdicts.map(({ name, type }) => ({ name, type })), specs, warnings };
}
