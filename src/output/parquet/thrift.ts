// Thrift's compact protocol, as far as Parquet's metadata needs it.

/** A number is an i32 and a bigint an i64. A struct has its fields by their ids. */
export type Thrift = number | bigint | boolean | string | readonly Thrift[] | ThriftStruct;
export interface ThriftStruct {
  readonly [id: number]: Thrift | undefined;
}

const CODES = { number: 5, bigint: 6, string: 8, list: 9, struct: 12 };

function codeOf(value: Thrift): number {
  if (typeof value === 'boolean') return value ? 1 : 2;
  if (typeof value === 'object') return Array.isArray(value) ? CODES.list : CODES.struct;
  return CODES[typeof value as 'number' | 'bigint' | 'string'];
}

export function pushVarint(bytes: number[], value: number): void {
  for (; value > 127; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  bytes.push(value);
}

function push(bytes: number[], value: Thrift): void {
  if (typeof value === 'number' || typeof value === 'bigint') pushVarint(bytes, Number(value) * 2);
  else if (typeof value === 'string') {
    const text = Buffer.from(value);
    pushVarint(bytes, text.length);
    for (const byte of text) bytes.push(byte);
  } else if (Array.isArray(value)) {
    bytes.push((Math.min(value.length, 15) << 4) | codeOf(value[0] ?? {}));
    if (value.length >= 15) pushVarint(bytes, value.length);
    for (const item of value) push(bytes, item);
  } else if (typeof value === 'object') {
    let last = 0;
    for (const [id, field] of Object.entries(value)) {
      if (field === undefined) continue;
      bytes.push(((Number(id) - last) << 4) | codeOf(field));
      push(bytes, field);
      last = Number(id);
    }
    bytes.push(0);
  }
}

/** Numbers must not be negative, and the ids of a struct's fields at most 15 apart. */
export function thrift(struct: ThriftStruct): Uint8Array {
  const bytes: number[] = [];
  push(bytes, struct);
  return Uint8Array.from(bytes);
}

/** Makes structs of one kind from fields by name, given the id of each. */
export function struct<Name extends string>(
  ids: Readonly<Record<Name, number>>,
): (fields: Partial<Record<Name, Thrift>>) => ThriftStruct {
  const names = Object.keys(ids) as Name[];
  return (fields) => {
    const byId: Record<number, Thrift | undefined> = {};
    for (const name of names) byId[ids[name]] = fields[name];
    return byId;
  };
}
