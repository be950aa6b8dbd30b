// Plans the columns of a run, and makes a block of what the run gives.
import type { Block, BlockColumn } from '../../core/block.js';
import type { RowConverter } from '../cells/row-converter.js';
import type { ColumnSpec, Reading } from '../specs.js';
import { conversionFor, guardAgainst } from './conversions.js';
import { addProbed, type Probe, type Surveyor } from './probes.js';
import type { FieldPlan, Run } from './run.js';

/** What a run is to do with one of the splitter's fields. */
export interface FieldUse {
  readonly field: number;
  /** The column that gets its values, and how the field writes them. */
  readonly target?: { readonly index: number; readonly column: ColumnSpec; readonly reading?: Reading };
  /** The survey that gets its evidence. */
  readonly proof?: { readonly surveyor: Surveyor; readonly probe: Probe };
}

export interface RunPlan {
  readonly columns: readonly FieldPlan[];
  /** Adds the run's evidence to the surveys, and gives the values for each target's index. */
  finish(run: Run): BlockColumn[];
}

/** Whether a probe's values are the column's own. */
function serves(probe: Probe, { column, reading }: NonNullable<FieldUse['target']>): boolean {
  const hasReading = probe.reading === undefined || probe.reading === reading;
  const hasNulls = probe.nulls?.every((word) => column.nulls?.includes(word)) ?? true;
  return probe.type === column.type && column.format === undefined && hasReading && hasNulls;
}

/** `scales` has the scale of each column's last block, which the next one keeps at least. */
export function planRun(uses: readonly FieldUse[], scales: readonly number[] = []): RunPlan {
  const columns: FieldPlan[] = [];
  const places = uses.map(({ field, target, proof }) => {
    const probeAt = proof ? columns.push({ ...proof.probe, field }) - 1 : -1;
    if (!target || (proof && serves(proof.probe, target))) return { probeAt, valuesAt: probeAt };
    const { index, column, reading } = target;
    if (column.unwrap) columns.push({ ...guardAgainst(['="']), field });
    return { probeAt, valuesAt: columns.push({ ...conversionFor(column, reading, scales[index])!, field }) - 1 };
  });

  function finish(run: Run): BlockColumn[] {
    const values: BlockColumn[] = [];
    uses.forEach(({ target, proof }, at) => {
      const { probeAt, valuesAt } = places[at]!;
      if (proof) addProbed(proof.surveyor, proof.probe, run.columns[probeAt]!, run.rows);
      if (target) values[target.index] = run.columns[valuesAt]!;
    });
    return values;
  }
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
