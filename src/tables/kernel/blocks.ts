// Plans the columns of a run, and makes a block of what the run gives.
import type { Block, BlockColumn } from '../../core/block.js';
import type { RowConverter } from '../cells/row-converter.js';
import type { ColumnSpec } from '../specs.js';
import type { ColumnPlan, ConvertedColumn } from './columns.js';
import { conversionFor, guardAgainst, type Precedent } from './conversions.js';
import { addProbed, familyOfType, type LineFinder, type Probe, type Surveyor } from './probes.js';
import type { FieldPlan } from './run.js';

/** What a run is to do with one of the splitter's fields. */
export interface FieldUse {
  readonly field: number;
  /** The column that gets its values, and how the field writes them. */
  readonly target?: Precedent & { readonly index: number; readonly column: ColumnSpec };
  /** The survey that gets its evidence. */
  readonly proof?: { readonly surveyor: Surveyor; readonly probe: Probe };
}

export interface RunPlan {
  readonly columns: readonly FieldPlan[];
  /** Adds the run's evidence to the surveys, and gives the values for each target's index. */
  finish(run: { readonly columns: readonly ConvertedColumn[]; readonly lineOf: LineFinder }): BlockColumn[];
}

/** Whether the column's own conversion can do a probe's work, given only the nulls that the evidence has met. */
function serves({ type, format, nulls = [] }: ColumnSpec, { family, nulls: met = [] }: Probe): boolean {
  if (familyOfType(type) !== family || format !== undefined) return false;
  // Any other null stops the conversion of a typed column, but would be a text.
  return met.every((word) => nulls.includes(word)) && (family !== 'text' || nulls.every((word) => met.includes(word)));
}

/** `scales` has the scale of each column's last block, which the next one keeps at least. */
export function planRun(uses: readonly FieldUse[], scales: readonly number[] = []): RunPlan {
  const columns: FieldPlan[] = [];
  const places = uses.map(({ field, target, proof }) => {
    const add = (plan: ColumnPlan): number => columns.push({ ...plan, field }) - 1;
    if (target?.column.unwrap) add(guardAgainst(['="']));
    const conversion = target && conversionFor(target.column, target, scales[target.index]);
    if (conversion && proof && serves(target.column, proof.probe)) {
      const at = add({ ...conversion, nulls: proof.probe.nulls, isTallied: true });
      return { probeAt: at, valuesAt: at };
    }
    const probeAt = proof ? add({ ...proof.probe, isTallied: true }) : -1;
    return { probeAt, valuesAt: conversion ? add(conversion) : -1 };
  });

  const finish: RunPlan['finish'] = (run) => {
    const values: BlockColumn[] = [];
    uses.forEach(({ target, proof }, at) => {
      const { probeAt, valuesAt } = places[at]!;
      if (proof) addProbed(proof.surveyor, proof.probe.family, run.columns[probeAt]!, run.lineOf);
      if (target) values[target.index] = run.columns[valuesAt]!;
    });
    return values;
  };
  return { columns, finish };
}

function ordinals(first: number, rows: number): BlockColumn {
  const values = new Int32Array(rows);
  for (let row = 0; row < rows; row++) values[row] = first + row;
  return { values: new Uint8Array(values.buffer) };
}

function allNull({ type }: ColumnSpec, rows: number): BlockColumn {
  const size = type === 'bigdecimal' || type === 'biginteger' ? { precision: 1, scale: 0 } : undefined;
  return { values: new Uint8Array(), present: new Uint8Array((rows + 7) >> 3), size };
}

/** Makes the blocks that go between a row converter's batches. */
export class BlockMaker {
  /** Of each column's last block. A change of scale starts another file, so a scale never falls. */
  readonly scales: number[] = [];

  constructor(
    private readonly columns: readonly ColumnSpec[],
    private readonly converter: RowConverter,
  ) {}

  /** A column that has no `values` is FOR ORDINALITY, or null. */
  block(rows: number, values: readonly (BlockColumn | undefined)[]): Block {
    const first = this.converter.rowCount + 1;
    this.converter.rowCount += rows;
    const columns = this.columns.map((column, index) => {
      this.scales[index] = values[index]?.size?.scale ?? 0;
      return values[index] ?? (column.ordinality ? ordinals(first, rows) : allNull(column, rows));
    });
    return { rows, columns };
  }
}
