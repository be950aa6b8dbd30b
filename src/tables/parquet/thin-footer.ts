// A footer without the descriptions of the chunks that are not read, which are nearly all of its bytes.

/** The types of Thrift's compact protocol. */
const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12,
];
const LONG_LIST = 15;
const DEEPEST = 32;

/** The ids of two fields of FileMetaData, and of one of RowGroup. */
const ROW_GROUPS = 4;
const KEY_VALUES = 5;
const CHUNKS = 1;

const EMPTY_STRUCT = 0x00;
const EMPTY_LIST = 0x0c;
const TRAILER = Buffer.from('\0\0\0\0PAR1');

/** Walks over Thrift, and copies all that it is not told to replace. */
class Thinner {
  readonly #thin: Buffer;
  #length = 0;
  #at = 0;
  #copied = 0;

  constructor(private readonly bytes: Buffer) {
    this.#thin = Buffer.allocUnsafe(bytes.length);
  }

  /** Goes through a struct. `visit` tells whether it has taken a field's value, which is otherwise passed over. */
  struct(visit?: (id: number, type: number) => boolean, depth = 0): void {
    if (depth > DEEPEST) throw new Error('it is nested too deeply');
    let id = 0;
    for (let header = this.#byte(); (header & 15) !== STOP; header = this.#byte()) {
      id = header >> 4 ? id + (header >> 4) : this.#varint() / 2;
      if (!visit?.(id, header & 15)) this.#skip(header & 15, depth);
    }
  }

  /** Goes through a list of structs. */
  list(visit: (index: number) => void): true {
    const { count, type } = this.#listHeader();
    if (count > 0 && type !== STRUCT) throw new Error('a list has items of a wrong type');
    for (let index = 0; index < count; index++) visit(index);
    return true;
  }

  /** Puts an empty list or struct in the place of the next one. */
  empty(type: 'list' | 'struct'): true {
    if (this.#at > this.#copied) this.#length += this.bytes.copy(this.#thin, this.#length, this.#copied, this.#at);
    this.#skip(type === 'list' ? LIST : STRUCT, 0);
    this.#thin[this.#length++] = type === 'list' ? EMPTY_LIST : EMPTY_STRUCT;
    this.#copied = this.#at;
    return true;
  }

  /** What has been passed, as the footer of a file. */
  finish(): Buffer {
    const parts = [this.#thin.subarray(0, this.#length), this.bytes.subarray(this.#copied, this.#at), TRAILER];
    const footer = Buffer.concat(parts);
    footer.writeUInt32LE(footer.length - TRAILER.length, footer.length - TRAILER.length);
    return footer;
  }

  #byte(): number {
    const byte = this.bytes[this.#at++];
    if (byte === undefined) throw new Error('it ends too early');
    return byte;
  }

  #varint(): number {
    let value = 0;
    for (let unit = 1; ; unit *= 128) {
      const byte = this.#byte();
      value += (byte & 127) * unit;
      if (byte < 128) return value;
    }
  }

  #listHeader(): { count: number; type: number } {
    const header = this.#byte();
    const count = header >> 4 === LONG_LIST ? this.#varint() : header >> 4;
    if (!(count <= this.bytes.length - this.#at)) throw new Error('a list is longer than the footer');
    return { count, type: header & 15 };
  }

  #skip(type: number, depth: number): void {
    if (type === I16 || type === I32 || type === I64) while (this.#byte() >= 128);
    else if (type === STRUCT) this.struct(undefined, depth + 1);
    else if (type === BINARY) this.#skipBytes(this.#varint());
    else if (type === LIST || type === SET) this.#skipList(depth + 1);
    else if (type === BYTE) this.#skipBytes(1);
    else if (type === DOUBLE) this.#skipBytes(8);
    else if (type !== TRUE && type !== FALSE) throw new Error('a field has an unknown type');
  }

  #skipBytes(count: number): void {
    this.#at += count;
  }

  #skipList(depth: number): void {
    if (depth > DEEPEST) throw new Error('it is nested too deeply');
    const { count, type } = this.#listHeader();
    if (type === TRUE || type === FALSE) return this.#skipBytes(count);
    for (let index = 0; index < count; index++) this.#skip(type, depth);
  }
}

/** `chunks` has the places, in each row group, of the chunks to keep. Writers' own notes go too. */
export function thinFooter(footer: Buffer, chunks: ReadonlySet<number>): Buffer {
  const thinner = new Thinner(footer);
  const chunk = (index: number): unknown => (chunks.has(index) ? thinner.struct() : thinner.empty('struct'));
  const group = (): void =>
    thinner.struct((id, type) => {
      if (id !== CHUNKS || type !== LIST) return false;
      return chunks.size > 0 ? thinner.list(chunk) : thinner.empty('list');
    });
  thinner.struct((id, type) => {
    if (id === KEY_VALUES && type === LIST) return thinner.empty('list');
    return id === ROW_GROUPS && type === LIST && thinner.list(group);
  });
  return thinner.finish();
}
