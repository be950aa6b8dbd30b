// Surveys a column by the kernel. Of each form that its cells have, only a few are looked at.
import { isNumeric, type DataType } from '../../core/types.js';
import type { ColumnSurvey, Evidence, Kind } from '../infer/evidence.js';
import type { Reading } from '../specs.js';
import { textsOf, type ColumnPlan, type ConvertedColumn, type Tally } from './columns.js';
import { BOOLEANS, anyNumbers, orderOf } from './conversions.js';

/** The values that one converter takes. */
export type Family = 'number' | 'date' | 'timestamp' | 'time' | 'boolean' | 'text';

/** A conversion that takes the cells of a family, for a column whose values are not wanted in that family. */
export interface Probe extends ColumnPlan {
  readonly family: Family;
}

/** A survey of one column, and how a cell goes into it. */
export interface Surveyor {
  readonly survey: ColumnSurvey;
  /** Counts a cell that the converter of a family has taken, and tells as what. */
  addTaken(text: string, family: Family, line: number): Kind | undefined;
}

export function familyOfType(type: DataType): Family | undefined {
  if (isNumeric(type)) return 'number';
  if (type === 'string') return 'text';
  return type === 'date' || type === 'timestamp' || type === 'time' || type === 'boolean' ? type : undefined;
}

function familyShownBy({ kinds }: Evidence): Family | undefined {
  if (kinds.timestamp) return 'timestamp';
  if (kinds.date) return 'date';
  if (kinds.time) return 'time';
  if (kinds.boolean || kinds.booleanOrCode) return 'boolean';
  if (kinds.whole || kinds.decimal || kinds.nonFinite) return 'number';
  return kinds.text || kinds.code || kinds.numberOrCode ? 'text' : undefined;
}

/** A reading that is not yet known may be taken at will: a cell that shows the other one is not plain under it. */
function planFor(family: Family, evidence: Evidence, reading: Reading | undefined): ColumnPlan {
  switch (family) {
    case 'number':
      return { convert: anyNumbers(reading ?? 'decimal-point', evidence.currencies?.[0]) };
    case 'date':
    case 'timestamp':
      return { convert: (wasm) => wasm.convertMoments(false, orderOf(reading ?? 'day-first'), true, 0, 0) };
    case 'time':
      return { convert: (wasm) => wasm.convertTimes() };
    case 'boolean':
      return { convert: BOOLEANS };
    case 'text':
      return { gives: 'dictionary', convert: (wasm) => wasm.convertStrings(false) };
  }
}

/** The probe for a column with this evidence so far. While there is none, the type that was guessed is the best clue. */
export function probeFor(evidence: Evidence, reading = evidence.readings[0], guessed?: DataType): Probe {
  const family = familyShownBy(evidence) ?? (guessed && familyOfType(guessed)) ?? 'number';
  const nulls = [...(evidence.nulls ?? []), ...(evidence.markers ?? [])];
  return { ...planFor(family, evidence, reading), family, nulls };
}

/** The line that a row of the run starts on. */
export type LineFinder = (row: number) => number;

function addTexts(surveyor: Surveyor, column: ConvertedColumn, lineOf: LineFinder): void {
  const { survey } = surveyor;
  const kinds = new Map<string, Kind | undefined>();
  for (const { text, row } of textsOf(column)) {
    if (survey.isPlainlyText) return;
    const kind = kinds.get(text);
    if (kind) survey.count(kind);
    else kinds.set(text, surveyor.addTaken(text, 'text', lineOf(row)));
  }
}

function addTally(surveyor: Surveyor, family: Family, { count, examples }: Tally, lineOf: LineFinder): void {
  const [kind] = examples.map(({ text, row }) => surveyor.addTaken(text, family, lineOf(row)));
  if (kind) surveyor.survey.count(kind, count - examples.length);
}

/** Adds the cells that the converter of a family has taken to the evidence. */
export function addProbed(surveyor: Surveyor, family: Family, column: ConvertedColumn, lineOf: LineFinder): void {
  if (family === 'text') addTexts(surveyor, column, lineOf);
  else for (const tally of column.tallies) addTally(surveyor, family, tally, lineOf);
}
