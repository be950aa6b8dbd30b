// Decodes the whole chunk of a flat column whose values have one width, straight into a block's column.
import { packBits, type BlockColumn } from '../../core/block.js';
import { codesOf, isCoded, viewOf, type PageDecoder, type PageValues } from './page-decoder.js';
import { entriesOf, pagesIn } from './pages.js';
import type { Widening } from './widen.js';

function widenPlain(stored: DataView, count: number, { bytes, words, convert }: Widening, block: Int32Array): void {
  if (stored.byteLength < count * bytes) throw new Error('a page has too few values');
  for (let index = 0; index < count; index++) convert(stored, index * bytes, block, index * words);
}

function widenCoded(dictionary: DataView, codes: Uint32Array, widening: Widening, block: Int32Array): void {
  const { bytes, words, convert } = widening;
  let to = 0;
  for (const code of codes) {
    if ((code + 1) * bytes > dictionary.byteLength) throw new Error('a value is not in its dictionary');
    convert(dictionary, code * bytes, block, to);
    to += words;
  }
}

/** The other encodings of numbers are decoded to typed arrays, whose bytes are the PLAIN ones. */
function plainView(page: PageValues, decoder: PageDecoder): DataView {
  if (page.encoding === 'PLAIN') return viewOf(page.bytes);
  const { buffer, byteOffset, byteLength } = decoder.values(page) as ArrayBufferView;
  return new DataView(buffer, byteOffset, byteLength);
}

export function widenedColumn(chunk: Buffer, rows: number, decoder: PageDecoder, widening: Widening): BlockColumn {
  const block = new Int32Array(rows * widening.words);
  const levels = new Uint16Array(rows);
  let dictionary = viewOf(new Uint8Array());
  let row = 0;
  let values = 0;
  for (const page of pagesIn(chunk)) {
    if (page.header.type === 'DICTIONARY_PAGE') dictionary = viewOf(decoder.dictionary(page).bytes);
    if (entriesOf(page.header) === 0) continue;
    const data = decoder.data(page);
    if (row + data.entries > rows) throw new Error('its pages do not have the rows of its row group');
    levels.set(data.definitions, row);
    row += data.entries;
    if (data.count === 0) continue;
    const rest = block.subarray(values * widening.words);
    if (isCoded(data)) widenCoded(dictionary, codesOf(data), widening, rest);
    else widenPlain(plainView(data, decoder), data.count, widening, rest);
    values += data.count;
  }
  if (row < rows) throw new Error('it has fewer rows than its row group');
  return {
    values: new Uint8Array(block.buffer, 0, values * widening.words * 4),
    present: values < rows ? packBits(rows, (index) => levels[index] !== 0) : undefined,
    size: widening.size,
  };
}
