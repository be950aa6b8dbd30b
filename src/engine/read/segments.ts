import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AnyColumn, Block, BlockColumn, EncodedColumn, StoredForm } from '../../core/block.js';
import { widerSize, type DecimalSize } from '../../core/decimal.js';
import { isArrayType, leafType, type Batch, type Column, type DataType } from '../../core/types.js';
import { isDecimal, sizeOfValue } from '../../dialects/sizes.js';
import { blockColumnOf, columnOf } from '../../output/parquet/block.js';
import { ParquetWriter, storedSize } from '../../output/parquet/writer.js';
import { wireText } from '../wire.js';
import type { Segment } from './protocol.js';

/** Rows are gathered into row groups of about this many values, or this many characters. */
const GROUP_VALUES = 65_536;
const GROUP_TEXT = 8 * 1024 * 1024;

type Sizes = (DecimalSize | undefined)[];

/** Parquet has no plain place for these, so they are stored as wire text. */
export const isStoredAsText = ({ type }: Column): boolean => isArrayType(type) || type === 'object';

function storedType(column: Column, form: StoredForm | undefined): DataType {
  if (form?.list) return leafType(column.type);
  return isStoredAsText(column) ? 'string' : column.type;
}

/** Writes a table as Parquet files, starting another whenever a column needs other room or another form. */
export class SegmentWriter {
  readonly #segments: { file: string; sizes: Sizes; lists: number[] }[] = [];
  #open: { descriptor: number; writer: ParquetWriter; shape: string } | undefined;
  #held: Batch = [];
  #heldText = 0;

  constructor(
    private readonly folder: string,
    private readonly columns: readonly Column[],
    /** Starts each file's name, so that several writers can share a folder. */
    private readonly prefix = '',
  ) {}

  add(part: Batch | Block): void {
    if (!Array.isArray(part)) {
      this.#flush();
      this.#write(part);
      return;
    }
    for (const row of part) {
      this.#held.push(row);
      for (const value of row) if (typeof value === 'string') this.#heldText += value.length;
    }
    if (this.#held.length * this.columns.length >= GROUP_VALUES || this.#heldText >= GROUP_TEXT) this.#flush();
  }

  finish(): Segment[] {
    this.#flush();
    if (this.#open) this.#put(this.#open.writer.end());
    this.close();
    return this.#segments;
  }

  close(): void {
    if (this.#open) closeSync(this.#open.descriptor);
    this.#open = undefined;
  }

  #flush(): void {
    const rows = this.#held;
    if (rows.length === 0) return;
    [this.#held, this.#heldText] = [[], 0];
    this.#write({ rows: rows.length, columns: this.columns.map((_, index) => columnOf(rows, index)) });
  }

  /** A column as it is stored, and the room that its decimals need. */
  #layOut(values: AnyColumn, index: number): { column: BlockColumn | EncodedColumn; size?: DecimalSize } {
    if (!Array.isArray(values)) return { column: values, size: values.size };
    const declared = this.columns[index]!;
    if (!isStoredAsText(declared)) {
      const column = blockColumnOf(values, declared, this.#segments.at(-1)?.sizes[index]);
      return { column, size: column.size };
    }
    const texts = values.map((value) => (value === null ? null : wireText(value, declared.type)));
    const column = blockColumnOf(texts, { ...declared, type: 'string' }, undefined);
    return { column, size: isDecimal(declared.type) ? sizeOfValue(values) : undefined };
  }

  #write({ rows, columns }: Block): void {
    if (rows === 0) return;
    const laidOut = columns.map((values, index) => this.#layOut(values, index));
    const block = { rows, columns: laidOut.map(({ column }) => column) };
    const sizes = laidOut.map(({ size }) => size);
    const stored = block.columns.map(({ size }) => size && storedSize(size));
    const forms = block.columns.map((column) => ('stored' in column ? column.stored : undefined));
    const shape = JSON.stringify([stored, forms]);
    if (this.#open?.shape !== shape) {
      this.finish();
      const file = `${this.prefix}${this.#segments.length}.parquet`;
      const writer = new ParquetWriter(
        this.columns.map((column, index) => ({ name: `v${index}`, type: storedType(column, forms[index]) })),
        stored,
        forms,
      );
      this.#open = { descriptor: openSync(join(this.folder, file), 'wx', 0o600), writer, shape };
      const lists = forms.flatMap((form, index) => (form?.list ? [index] : []));
      this.#segments.push({ file, sizes, lists });
    }
    const segment = this.#segments.at(-1)!;
    segment.sizes = sizes.map((size, index) => size && widerSize(size, segment.sizes[index]!));
    this.#put(this.#open.writer.write(block));
  }

  /** Small parts are joined, and large ones written where they lie. */
  #put(parts: readonly Uint8Array[]): void {
    const { descriptor } = this.#open!;
    let small: Uint8Array[] = [];
    for (const part of parts) {
      if (part.length < 16_384) small.push(part);
      else {
        writeFileSync(descriptor, Buffer.concat(small));
        writeFileSync(descriptor, part);
        small = [];
      }
    }
    writeFileSync(descriptor, Buffer.concat(small));
  }
}
