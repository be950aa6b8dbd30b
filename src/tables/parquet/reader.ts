// Parquet by ranges: the footer tells the layout, and a scan fetches only the chunks that it can use.
import type { RowGroup } from 'hyparquet';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import type { FormatReader, Layout, LayoutOptions, Part, Proof, ScanContext, ScanRequest, Spec } from '../format.js';
import { fileName } from '../input/file-name.js';
import type { ColumnSpec, ReadContext } from '../specs.js';
import { fractionWarner, type WantedColumn } from './column-reader.js';
import { damagedParquet } from './errors.js';
import { bytesOf, fetchGroups } from './fetch.js';
import { fetchFooter, parseFooter } from './footer.js';
import { asStored, convertedRows, isConverted } from './given-types.js';
import { plansFor } from './plans.js';
import { readGroup, type GroupPlan } from './row-group.js';
import { columnsOf } from './schema.js';
import { holdWhole, isSeekable } from './seekable.js';
import { hasOpenScale, statedType, typeOf } from './types.js';

/** A small footer travels with the layout, which saves a request for each of many small files. */
const KEPT_FOOTER_BYTES = 16 * 1024;
const READER = 'Parquet reader';

interface ParquetSpec extends Spec {
  readonly kind: 'parquet';
  /** `position` counts the file's columns from 1. One without it is null: FOR ERRORS, or a column of other files. */
  readonly columns: readonly (ColumnSpec & { readonly position?: number })[];
}

interface ParquetLayout extends Layout<ParquetSpec> {
  readonly isSeekable?: boolean;
  /** In base64. */
  readonly footer?: string;
}

function rowsOf(groups: readonly RowGroup[], key: string | undefined): number {
  const counts = groups.map((group) => Number(group.num_rows));
  const rows = counts.reduce((sum, count) => sum + count, 0);
  if (!Number.isSafeInteger(rows) || counts.some((count) => count < 0)) {
    throw damagedParquet(key, 'its count of rows is out of range');
  }
  return rows;
}

async function layoutOf(input: Lob, { nulls }: LayoutOptions, context: ReadContext): Promise<ParquetLayout> {
  const { key } = input.source;
  const seekable = await isSeekable(input, context.signal);
  const footer = await fetchFooter(seekable ? input : await holdWhole(input, context), context);
  const { schema, row_groups: groups } = parseFooter(footer, key);
  const fields = columnsOf(schema, key, context.limits);
  const columns = fields.map((field, index) => ({ name: field.name, type: typeOf(field), position: index + 1, nulls }));
  return {
    spec: columns.length > 0 ? { kind: 'parquet', columns } : undefined,
    evidence: [],
    stated: fields.map(statedType),
    rows: rowsOf(groups, key),
    complete: true,
    isSeekable: seekable,
    footer: footer.length <= KEPT_FOOTER_BYTES ? footer.toString('base64') : undefined,
  };
}

function checkUnpackedSize(plans: readonly GroupPlan[], key: string | undefined, { limits }: ReadContext): void {
  const chunks = plans.flatMap((plan) => [...plan.chunks.values()]);
  const size = chunks.reduce((sum, { metadata }) => sum + Number(metadata.total_uncompressed_size), 0);
  if (size > limits.unzippedBytes) throw limitError(limits, 'unzippedBytes', `Unpacking ${fileName(key)}`, { key });
}

async function* countOnly(rows: number, request: ScanRequest<ParquetSpec>): AsyncGenerator<Part> {
  const { stored, spec } = request;
  if (stored && spec.columns.length === 0) return yield { rows, columns: [] };
  for (let done = 0; done < rows; done += 65_536) {
    yield Array.from({ length: Math.min(65_536, rows - done) }, () => spec.columns.map(() => null));
  }
}

/** Puts nulls in the places of the columns that the file does not have. */
function withAbsent(part: Part, columns: readonly (WantedColumn | undefined)[]): Part {
  const spread = <T>(present: readonly T[], absent: () => T): T[] => {
    let next = 0;
    return columns.map((column) => (column ? (present[next++] as T) : absent()));
  };
  if (Array.isArray(part)) return part.map((row) => spread(row, () => null));
  return { rows: part.rows, columns: spread(part.columns, () => new Array<null>(part.rows).fill(null)) };
}

async function* scan(input: Lob, request: ScanRequest<ParquetSpec>, context: ScanContext): AsyncGenerator<Part, Proof> {
  const { key } = input.source;
  const layout: ParquetLayout = request.layout;
  if (!request.spec.columns.some(({ position }) => position)) {
    context.explain(READER, 'the footer alone gives the count of rows');
    yield* countOnly(layout.rows, request);
    return {};
  }
  const lob = layout.isSeekable ? input : await holdWhole(input, context);
  const footer = layout.footer ? Buffer.from(layout.footer, 'base64') : await fetchFooter(lob, context);
  const fields = columnsOf(parseFooter(footer, key).schema, key, context.limits);
  const given = request.spec.columns.map((column): WantedColumn | undefined => {
    const field = fields[(column.position ?? 0) - 1];
    return field && { ...column, field, onDropped: fractionWarner(column.name, key, context) };
  });
  const requested = given.map((column) => column && asStored(column));
  // A converted column is checked in every row.
  const readsAll = given.some((column) => column && (isConverted(column) || hasOpenScale(column.field, column.type)));
  const { plans, skipped } = plansFor(lob, footer, requested, readsAll ? [] : request.conditions);
  checkUnpackedSize(plans, key, context);
  const columns = requested.filter((column) => column !== undefined);
  const bytes = plans.reduce((sum, plan) => sum + bytesOf(plan), 0);
  const groups = `${skipped} of ${plans.length + skipped} row groups skipped`;
  context.explain(READER, `${groups}, ${columns.length} of ${fields.length} columns in ${bytes} bytes`);

  async function* parts(stored: boolean): AsyncGenerator<Part> {
    for await (const plan of fetchGroups(lob, plans, request.rows ?? Infinity, context.signal)) {
      for await (const part of readGroup(plan, { lob, columns, stored, context })) {
        yield columns.length < requested.length ? withAbsent(part, requested) : part;
      }
    }
  }

  if (!given.some((column) => column && isConverted(column))) yield* parts(request.stored);
  else {
    const open = (): AsyncIterable<Batch> => parts(false) as AsyncIterable<Batch>;
    yield* convertedRows({ key, specs: request.spec.columns, columns: given, open }, context);
  }
  return {};
}

export const PARQUET_READER: FormatReader<ParquetSpec> = {
  layouts: async (input, { options }, context) => [await layoutOf(input, options, context)],
  scan,
};
