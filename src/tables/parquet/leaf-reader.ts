// Gives the entries of one leaf's chunk, some rows at a time.
import type { DecodedArray } from 'hyparquet';
import type { Value } from '../../core/types.js';
import { codesOf, isCoded, type PageDecoder } from './page-decoder.js';
import { entriesOf, type Page } from './pages.js';
import type { Converter, Stored } from './values.js';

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
  readonly definitions: ArrayLike<number>;
  readonly repetitions: ArrayLike<number>;
  readonly stored: DecodedArray;
  readonly isCoded: boolean;
}

export interface LeafSource {
  readonly decoder: PageDecoder;
  readonly pages: AsyncIterator<Page, void>;
  readonly convert: Converter;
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
    const isInList = this.source.decoder.leaf.repetition > 0;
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
    const { definition: most, isNested, repetition: depth } = this.source.decoder.leaf;
    let left = rows;
    for (; this.#entry < count; this.#entry++) {
      const repetition = depth > 0 ? (repetitions[this.#entry] ?? 0) : 0;
      if (repetition === 0 && left === 0) break;
      if (repetition === 0) left--;
      const definition = most > 0 ? (definitions[this.#entry] ?? 0) : 0;
      entries.values.push(definition === most ? this.#nextValue() : null);
      if (!isNested) continue;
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
    if (code >= this.#words.length) throw new Error('a value is not in its dictionary');
    return (this.#words[code] ??= this.source.convert(this.#dictionary[code] as Stored));
  }

  async #nextPage(): Promise<boolean> {
    for (;;) {
      const { value: page } = await this.source.pages.next();
      if (!page) return false;
      if (page.header.type === 'DICTIONARY_PAGE') this.#readDictionary(page);
      if (entriesOf(page.header) === 0) continue;
      this.#page = this.#decode(page);
      this.#entry = 0;
      this.#value = 0;
      return true;
    }
  }

  #readDictionary(page: Page): void {
    const { decoder } = this.source;
    this.#dictionary = decoder.values(decoder.dictionary(page));
    this.#words = new Array<Value | undefined>(this.#dictionary.length);
  }

  #decode(page: Page): DecodedPage {
    const { decoder } = this.source;
    const data = decoder.data(page);
    const { entries, definitions, repetitions } = data;
    const stored = isCoded(data) ? codesOf(data) : decoder.values(data);
    return { count: entries, definitions, repetitions, stored, isCoded: isCoded(data) };
  }
}
