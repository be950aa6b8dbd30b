// The engine writes a large result as text far faster than JavaScript can read its values. This makes DataRows of that.
import { S3RowsError } from '../../../core/errors.js';
import { toFloat } from '../../../core/value-text.js';
import { typeWithOid, type Field } from '../types.js';
import { floatText } from '../values/text.js';
import { DATA_ROW, ROW_HEAD_LENGTH } from './data-rows.js';

const TAB = 0x09;
const NEWLINE = 0x0a;
const QUOTE = 0x22;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;

/** Bytes are copied and searched four at a time, so both sides have so much to spare at their ends. */
const SPARE = 8;
const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

/** The most by which a cell's text grows, as from `-inf` to `-Infinity`. */
const GROWTH = 8;

/** PostgreSQL gives a double an exponent from 16 digits before the point, and the engine from 17. */
const SHORT_DOUBLE = 17;

/** Turns a cell that has been copied into PostgreSQL's text, and gives its new end. */
type Mend = (bytes: Buffer, start: number, end: number) => number;

function numberAt(bytes: Buffer, start: number, end: number): number {
  return Number(bytes.toString('latin1', start, end).replace('inf', 'Infinity'));
}

const MENDS: Readonly<Record<string, Mend>> = {
  bool: (_, start) => start + 1,
  float4: (bytes, start, end) => start + bytes.write(floatText(toFloat(numberAt(bytes, start, end)), 6), start),
  float8(bytes, start, end) {
    const last = bytes[end - 1] as number;
    const isLarge = end - start > SHORT_DOUBLE && (bytes[start + 16] === POINT || bytes[start + 17] === POINT);
    if (last > NINE || isLarge) return start + bytes.write(floatText(numberAt(bytes, start, end), 15), start);
    return last === ZERO && bytes[end - 2] === POINT ? end - 2 : end;
  },
};

/** Of a word whose high bits mark some of its bytes, the place of the first. */
const firstMarked = (marks: number): number => (31 - Math.clz32(marks & (~marks + 1))) >> 3;

const garbled = (): S3RowsError => new S3RowsError('internal', "The engine's rows are not whole.");

/** Converts whole rows, until the text ends or the room does. */
class Conversion {
  /** How many bytes of the text have been converted. */
  used = 0;
  #written = 0;
  readonly #length: number;
  readonly #rowRoom: number;
  readonly #out: Buffer;
  readonly #source: DataView;
  readonly #target: DataView;

  /** `text` ends with `SPARE` bytes that are no part of it. */
  constructor(
    text: Buffer,
    private readonly mends: readonly (Mend | undefined)[],
  ) {
    this.#length = text.length - SPARE;
    this.#rowRoom = ROW_HEAD_LENGTH + mends.length * (4 + GROWTH) + SPARE;
    this.#out = Buffer.allocUnsafeSlow(this.#length * 2 + this.#rowRoom);
    this.#source = new DataView(text.buffer, text.byteOffset, text.length);
    this.#target = new DataView(this.#out.buffer);
  }

  get rows(): Buffer {
    return this.#out.subarray(0, this.#written);
  }

  /** Tells whether there was a whole row, and room for all the rest of the text in it. */
  addRow(): boolean {
    const { mends } = this;
    const length = this.#length;
    const source = this.#source;
    const target = this.#target;
    const rowStart = this.#written;
    let from = this.used;
    if (rowStart + this.#rowRoom + length - from > this.#out.length) return false;
    let to = rowStart + ROW_HEAD_LENGTH;
    for (let column = 0; column < mends.length; column++) {
      const start = to + 4;
      const isQuoted = source.getUint8(from) === QUOTE;
      // In quotes a quote stops the copy, and outside them any byte up to a line's end.
      const sought = isQuoted ? QUOTE * ONES : 0;
      const bound = isQuoted ? ONES : (NEWLINE + 1) * ONES;
      let end = start;
      if (isQuoted) from++;
      for (;;) {
        if (from >= length) return false;
        const word = source.getInt32(from, true);
        target.setInt32(end, word, true);
        const marks = ((word ^ sought) - bound) & ~(word ^ sought) & HIGH_BITS;
        const step = marks === 0 ? 4 : firstMarked(marks);
        from += step;
        end += step;
        if (marks === 0) continue;
        if (!isQuoted || source.getUint8(++from) !== QUOTE) break;
        // Of a doubled quote, the first has been copied.
        from++;
        end++;
      }
      if (from >= length) return false;
      if (source.getUint8(from++) !== (column === mends.length - 1 ? NEWLINE : TAB)) throw garbled();
      const isNull = end === start && !isQuoted;
      const mend = mends[column];
      if (mend !== undefined && !isNull) end = mend(this.#out, start, end);
      target.setInt32(to, isNull ? -1 : end - start);
      to = end;
    }
    target.setUint8(rowStart, DATA_ROW);
    target.setUint32(rowStart + 1, to - rowStart - 1);
    target.setUint16(rowStart + 5, mends.length);
    this.used = from;
    this.#written = to;
    return true;
  }
}

/** Each part that it gives holds whole messages. */
export async function* rowsOfTabbed(
  chunks: AsyncIterable<Uint8Array>,
  fields: readonly Field[],
): AsyncGenerator<Buffer> {
  const mends = fields.map(({ oid }) => MENDS[typeWithOid(oid).name]);
  let waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  let triedBytes = 0;

  function* converted(): Generator<Buffer> {
    let text = Buffer.concat(waiting, waitingBytes + SPARE);
    for (;;) {
      const conversion = new Conversion(text, mends);
      while (conversion.addRow());
      if (conversion.used === 0) break;
      yield conversion.rows;
      text = text.subarray(conversion.used);
    }
    waiting = [text.subarray(0, -SPARE)];
    waitingBytes = triedBytes = text.length - SPARE;
  }

  for await (const chunk of chunks) {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    // A very long row is tried again only when there is twice as much of it.
    if (waitingBytes >= triedBytes * 2) yield* converted();
  }
  yield* converted();
  if (waitingBytes > 0) throw garbled();
}
