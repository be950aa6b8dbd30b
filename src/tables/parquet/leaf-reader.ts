// Decodes the pages of one leaf's chunk, with hyparquet's decoders of levels and encodings.
import type { CompressionCodec, DecodedArray } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { limitVariable, type Limits } from '../../core/limits.js';
import type { Value } from '../../core/types.js';
import { CODECS } from './codecs.js';
import { ColumnFault } from './errors.js';
import { entriesOf, type Page } from './pages.js';
import type { Leaf } from './schema.js';
import type { Converter, Stored } from './values.js';

/** An entry takes this much memory once it is decoded, however few bits it was stored in. */
const ENTRY_BYTES = 4;

/** The entries of whole rows of a leaf. A leaf outside any list has one for each row. */
export interface Entries {
  /** Null wherever the definition level is below the leaf's. */
  readonly values: Value[];
  /** The levels are kept only for a leaf inside a list or struct. */
  readonly definitions: number[];
  readonly repetitions: number[];
}

interface DecodedPage {
  readonly count: number;
  /** Either is empty when all its levels are alike. */
  readonly definitions: readonly number[];
  readonly repetitions: readonly number[];
  readonly stored: DecodedArray;
  readonly isCoded: boolean;
}

export interface LeafSource {
  readonly leaf: Leaf;
  readonly codec: CompressionCodec;
  readonly pages: AsyncIterator<Page, void>;
  readonly convert: Converter;
  readonly limits: Limits;
}

export class LeafReader {
  #page: DecodedPage = { count: 0, definitions: [], repetitions: [], stored: [], isCoded: false };
  #entry = 0;
  #value = 0;
  #dictionary: DecodedArray = [];
  /** The dictionary's values, each converted when it is first used. */
  #words: (Value | undefined)[] = [];

  constructor(private readonly source: LeafSource) {}

  async read(rows: number): Promise<Entries> {
    const entries: Entries = { values: [], definitions: [], repetitions: [] };
    const isInList = this.source.leaf.repetition > 0;
    let left = rows;
    // A list's last row may go on in the next page.
    do left = this.#take(entries, left);
    while (this.#entry === this.#page.count && (left > 0 || isInList) && (await this.#nextPage()));
    if (left > 0) throw new Error('it has fewer rows than its row group');
    return entries;
  }

  /** Takes entries from the page until a row starts that is not wanted. Gives the count of rows still wanted. */
  #take(entries: Entries, rows: number): number {
    const { count, definitions, repetitions } = this.#page;
    const { definition: most, path, repetition: depth } = this.source.leaf;
    const keepsLevels = path.length > 2 || depth > 0;
    let left = rows;
    for (; this.#entry < count; this.#entry++) {
      const repetition = repetitions[this.#entry] ?? 0;
      if (repetition === 0 && left === 0) break;
      if (repetition === 0) left--;
      const definition = definitions[this.#entry] ?? most;
      if (definition > most) throw new Error('a level is out of range');
      entries.values.push(definition === most ? this.#nextValue() : null);
      if (!keepsLevels) continue;
      entries.definitions.push(definition);
      entries.repetitions.push(repetition);
    }
    return left;
  }

  #nextValue(): Value {
    const stored = this.#page.stored[this.#value++] as Stored | undefined;
    if (stored === undefined) throw new Error('a page has too few values');
    if (!this.#page.isCoded) return this.source.convert(stored);
    const code = stored as number;
    if (!(code >= 0 && code < this.#words.length)) throw new Error('a value is not in its dictionary');
    return (this.#words[code] ??= this.source.convert(this.#dictionary[code] as Stored));
  }

  async #nextPage(): Promise<boolean> {
    for (;;) {
      const { value: page } = await this.source.pages.next();
      if (!page) return false;
      this.#checkSize(page);
      if (page.header.type === 'DICTIONARY_PAGE') this.#readDictionary(page);
      if (entriesOf(page.header) === 0) continue;
      this.#page = this.#decode(page);
      this.#entry = 0;
      this.#value = 0;
      return true;
    }
  }

  #checkSize({ header }: Page): void {
    const { documentBytes } = this.source.limits;
    const entries = header.dictionary_page_header?.num_values ?? entriesOf(header);
    if (Math.max(header.uncompressed_page_size, entries * ENTRY_BYTES) <= documentBytes) return;
    const advice = `${limitVariable('documentBytes')} raises it.`;
    throw new ColumnFault('limit_exceeded', `has a page past the limit documentBytes (${documentBytes}). ${advice}`);
  }

  #unpack({ header, body }: Page): Uint8Array {
    return decompressPage(body, header.uncompressed_page_size, this.source.codec, CODECS);
  }

  #readDictionary(page: Page): void {
    const { physical, element } = this.source.leaf;
    const count = page.header.dictionary_page_header?.num_values ?? 0;
    const bytes = count > 0 ? this.#unpack(page) : page.body;
    const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
    this.#dictionary = readPlain(reader, physical, count, element.type_length);
    if (reader.offset > bytes.length) throw new Error('its dictionary is cut off');
    this.#words = new Array<Value | undefined>(count);
  }

  #decode(page: Page): DecodedPage {
    const { header, body } = page;
    const { leaf, codec } = this.source;
    const decoder = {
      type: leaf.physical,
      element: leaf.element,
      schemaPath: leaf.path,
      pathInSchema: [],
      codec,
      compressors: CODECS,
      parsers: DEFAULT_PARSERS,
    };
    const older = header.data_page_header;
    if (leaf.definition > 0 && older?.definition_level_encoding === 'BIT_PACKED') {
      throw new ColumnFault('unsupported', 'has levels in the retired encoding BIT_PACKED.');
    }
    const decoded = older ? readDataPage(this.#unpack(page), older, decoder) : readDataPageV2(body, header, decoder);
    return {
      count: entriesOf(header),
      definitions: decoded.definitionLevels ?? [],
      repetitions: decoded.repetitionLevels,
      stored: decoded.dataPage,
      isCoded: (older ?? header.data_page_header_v2)?.encoding.endsWith('_DICTIONARY') ?? false,
    };
  }
}
