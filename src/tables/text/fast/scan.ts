// TEXTTABLE by the kernel, with the general reader for every row that is not plain.
import type { Block, BlockColumn } from '../../../core/block.js';
import type { Limits } from '../../../core/limits.js';
import type { Lob } from '../../../core/lob.js';
import type { Batch } from '../../../core/types.js';
import { convertRows } from '../../cells/convert.js';
import type { RowConverter } from '../../cells/row-converter.js';
import type { PathListener } from '../../readers.js';
import type { ColumnSpec, ReadContext, TextSpec } from '../../specs.js';
import { spansOf } from '../fixed-width.js';
import type { LineFeed } from '../line-feed.js';
import { textSource, type Shortcut } from '../read.js';
import type { TextTable } from '../table.js';
import { conversionFor } from './conversions.js';
import { isKernelDelimiter, type Plan, type Run } from './kernel.js';
import { Pacer, type Pace } from './pacer.js';

/** Why the kernel cannot read a table, if it cannot. */
function obstacleIn(spec: TextSpec): string | undefined {
  if (spec.selector !== undefined) return 'the table has a SELECTOR';
  if (spec.escape !== undefined) return 'the table has an ESCAPE';
  if ((spec.rowDelimiter ?? '\n') !== '\n') return 'the rows do not end at newlines';
  if (!/^[!-~]?$/.test(spec.quote ?? '')) return 'the QUOTE is not a visible ASCII character';
  const other = spec.columns.find((column) => !conversionFor(column) || (column.position ?? 0) > 100_000);
  return other && `the kernel does not convert column ${other.name}`;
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

function kernelShortcut(
  pacer: Pacer,
  spec: TextSpec,
  { dialect, layout }: TextTable,
  converter: RowConverter,
  limits: Limits,
): Shortcut<Block> {
  const read = spec.columns.flatMap((column, index) =>
    layout.indexes[index]! < 0 ? [] : [{ column, index, scale: 0 }],
  );

  function plan(): Plan | undefined {
    if (converter.undecided.length > 0 || !layout.isMeasured) return undefined;
    const { leastCells, mostCells } = layout;
    const columns = read.map(({ column, index, scale }) => ({
      field: layout.indexes[index]!,
      ...conversionFor(column, converter.decisionOf(index)?.reading, scale)!,
    }));
    return { lines: dialect ? { ...dialect, leastCells, mostCells } : { spans: spansOf(spec) }, columns, limits };
  }

  function blockOf({ rows, columns: converted }: Run): Block {
    const columns = spec.columns.map((column, index) =>
      column.ordinality
        ? ordinals(converter.rowCount + 1, rows)
        : layout.indexes[index]! < 0
          ? allNull(column, rows)
          : undefined,
    );
    read.forEach((source, at) => {
      columns[source.index] = converted[at];
      source.scale = converted[at]!.size?.scale ?? 0;
    });
    converter.rowCount += rows;
    return { rows, columns: columns as BlockColumn[] };
  }

  return async () => {
    const step = await pacer.next(plan);
    return typeof step === 'number' ? step : blockOf(step);
  };
}

/** The rows of `readTextTable`, with the same warnings and errors. */
export async function* scanTextTable(
  lob: Lob,
  spec: TextSpec,
  context: ReadContext,
  onPath: PathListener,
  pace?: Pace,
): AsyncGenerator<Batch | Block> {
  let obstacle = obstacleIn(spec);
  let pacer: Pacer | undefined;
  function shortcutFor(feed: LineFeed, table: TextTable, converter: RowConverter): Shortcut<Block> | undefined {
    if (table.dialect && !isKernelDelimiter(table.dialect.delimiter)) obstacle ??= 'the DELIMITER is not plain ASCII';
    return obstacle
      ? undefined
      : kernelShortcut((pacer = new Pacer(feed, pace)), spec, table, converter, context.limits);
  }
  let path: string | undefined;
  for await (const item of convertRows(textSource<Block>(lob, spec, shortcutFor), spec.columns, context)) {
    if (!path) onPath((path = 'general text reader'), obstacle ?? 'the rows read are few, or not in plain notation');
    if (!Array.isArray(item) && path !== 'text kernel')
      onPath((path = 'text kernel'), 'the rows are in plain notation');
    yield item;
  }
  if (pacer?.lacksKernel) onPath('general text reader', 'dist/kernel.wasm is missing or cannot run here');
}
