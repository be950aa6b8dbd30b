// The strings that cells refer to by number. They are parsed only as far as the cells that are read need them.
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { S3RowsError } from '../../../core/errors.js';
import { limitError } from '../../../core/limits.js';
import { fileName } from '../../input/index.js';
import type { XmlName } from '../../xml/parser/names.js';
import type { Archive } from '../archive.js';
import { damagedWorkbook } from '../workbook.js';
import type { WorkbookKernel } from './kernel.js';
import { PartFeed, type ListHandler } from './part-feed.js';
import { RichText } from './rich-text.js';
import { KernelStrings, type StringTable } from './string-table.js';

const TITLE = 'its list of strings';
const LIST_DEPTH = 1;
const ITEM_DEPTH = 2;

class StringsParser implements ListHandler {
  readonly #rich = new RichText();
  #root: XmlName | undefined;
  #depth = 0;
  #inItem = false;

  constructor(private readonly table: StringTable) {}

  get list(): XmlName | undefined {
    return this.#depth === LIST_DEPTH ? this.#root : undefined;
  }

  open(name: XmlName): void {
    this.#root ??= name;
    this.#depth++;
    if (this.#depth === ITEM_DEPTH) this.#inItem = name.local === 'si';
    else if (this.#inItem) this.#rich.open(name.local);
  }

  close(): void {
    if (this.#inItem && this.#depth === ITEM_DEPTH) this.table.push(this.#rich.take());
    else this.#rich.close();
    this.#depth--;
  }

  text(text: string): void {
    this.#rich.text(text);
  }
}

export class SharedStrings {
  readonly table: StringTable;
  readonly #feed: PartFeed | undefined;
  #verified: Promise<void> | undefined;

  constructor(
    private readonly archive: Archive,
    private readonly part: string,
    kernel: WorkbookKernel | undefined,
  ) {
    const { key, context } = archive;
    const size = archive.sizeOf(part);
    const tooLarge = (): S3RowsError =>
      limitError(context.limits, 'documentBytes', `The workbook's list of strings in ${fileName(key)}`, { key });
    if (size > context.limits.documentBytes) throw tooLarge();
    const errorFor = (problem: string): S3RowsError => damagedWorkbook(key, `${TITLE}: ${problem}`);
    this.table = kernel ? new KernelStrings(kernel, size, () => errorFor('its entities outgrow it.')) : [];
    const list = { bytes: archive.bytes(part, TITLE), key, item: 'si', errorFor };
    this.#feed = archive.has(part) ? new PartFeed(list, new StringsParser(this.table), context) : undefined;
  }

  /** Parses until the table has so many strings, or all. */
  async load(count: number): Promise<void> {
    const { table } = this;
    const feed = this.#feed;
    while (feed && !feed.isEnded && table.length < count) {
      if (table instanceof KernelStrings && feed.isKernelsTurn) await this.#split(feed, table);
      else await feed.scan();
    }
  }

  /** Proves the checksum of the strings that have been given, without parsing the rest. */
  verify(): Promise<void> {
    if (this.table.length === 0 || this.#feed?.isEnded) return Promise.resolve();
    return (this.#verified ??= finished(Readable.from(this.archive.bytes(this.part, TITLE)).resume()));
  }

  async #split(feed: PartFeed, table: KernelStrings): Promise<void> {
    const { kernel } = table;
    const { top } = kernel.memory;
    const { start, length } = await feed.load(kernel);
    const count = table.hasRoomFor(length) ? kernel.wasm.splitStrings(table.address, table.length) : table.length;
    const taken = kernel.wasm.reached.value;
    if (feed.isText(kernel, start, taken)) {
      table.length = count;
      feed.pass(taken, 1);
    }
    kernel.memory.top = top;
  }
}
