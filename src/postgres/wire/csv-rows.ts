// The engine writes a large result as CSV far faster than JavaScript can read its values. This makes DataRows of that.
import { S3RowsError } from '../../core/errors.js';
import { typeWithOid, type Field } from '../types.js';
import { byteaText, floatText } from '../values/text.js';
import { DATA_ROW, ROW_HEAD_LENGTH } from './data-rows.js';

const NEWLINE = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const POINT = 0x2e;
const ZERO = 0x30;
const EXPONENT = 0x45;

const DATE_LENGTH = 10;

/** The most by which a cell's text grows, apart from bytes: `1.0E14` has 15 digits. */
const GROWTH = 16;

/** Turns a cell that has been copied from the CSV into PostgreSQL's text, and gives its new end. */
type Mend = (bytes: Buffer, start: number, end: number) => number;

const MENDS: Readonly<Record<string, Mend>> = {
  bool: (_, start) => start + 1,
  timestamp(bytes, start, end) {
    bytes[start + DATE_LENGTH] = SPACE;
    return end;
  },
  float8(bytes, start, end) {
    for (let at = end - 2; at > start && at >= end - 5; at--) {
      if (bytes[at] !== EXPONENT) continue;
      return start + bytes.write(floatText(Number(bytes.toString('latin1', start, end)), 15), start);
    }
    return bytes[end - 1] === ZERO && bytes[end - 2] === POINT ? end - 2 : end;
  },
  bytea: (bytes, start, end) =>
    start + bytes.write(byteaText(Buffer.from(bytes.toString('latin1', start, end), 'base64')), start),
};

interface Converted {
  readonly rows: Buffer;
  /** How much of the CSV they stand for. */
  readonly used: number;
}

/** Converts whole rows, until the CSV ends or the room does. */
function convert(csv: Buffer, mends: readonly (Mend | undefined)[]): Converted {
  const { length } = csv;
  const count = mends.length;
  const rowRoom = ROW_HEAD_LENGTH + count * (4 + GROWTH);
  const out = Buffer.allocUnsafeSlow(length * 2 + rowRoom);
  const view = new DataView(out.buffer);
  let used = 0;
  let written = 0;
  // Bytes grow by half from base64 to hexadecimal, so there is always room for the rest of the CSV as one row.
  rows: while (used < length && written + rowRoom + (length - used) * 1.5 <= out.length) {
    let from = used;
    let to = written + ROW_HEAD_LENGTH;
    for (let column = 0; column < count; column++) {
      const start = to + 4;
      let end = start;
      if (from >= length) break rows;
      let byte = csv[from++] as number;
      const isQuoted = byte === QUOTE;
      if (isQuoted) {
        for (;;) {
          if (from + 1 >= length) break rows;
          byte = csv[from++] as number;
          if (byte === QUOTE && (byte = csv[from++] as number) !== QUOTE) break;
          out[end++] = byte;
        }
      } else {
        while (byte !== COMMA && byte !== NEWLINE) {
          if (from >= length) break rows;
          out[end++] = byte;
          byte = csv[from++] as number;
        }
      }
      if (byte !== (column === count - 1 ? NEWLINE : COMMA)) throw garbled();
      const isNull = end === start && !isQuoted;
      const mend = mends[column];
      if (mend !== undefined && !isNull) end = mend(out, start, end);
      view.setInt32(to, isNull ? -1 : end - start);
      to = end;
    }
    out[written] = DATA_ROW;
    view.setUint32(written + 1, to - written - 1);
    view.setUint16(written + 5, count);
    used = from;
    written = to;
  }
  return { rows: out.subarray(0, written), used };
}

const garbled = (): S3RowsError => new S3RowsError('internal', "The engine's rows are not whole.");

/** Each part that it gives holds whole messages. */
export async function* rowsOfCsv(chunks: AsyncIterable<Uint8Array>, fields: readonly Field[]): AsyncGenerator<Buffer> {
  const mends = fields.map(({ oid }) => MENDS[typeWithOid(oid).name]);
  let waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  let triedBytes = 0;

  function* converted(): Generator<Buffer> {
    let csv = Buffer.concat(waiting);
    for (let next = convert(csv, mends); next.used > 0; next = convert(csv, mends)) {
      yield next.rows;
      csv = csv.subarray(next.used);
    }
    waiting = [csv];
    waitingBytes = triedBytes = csv.length;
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
