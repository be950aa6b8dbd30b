// Puts a column's values together from the entries of its leaves, by their definition and repetition levels.
import { isArrayType, itemType, type DataType, type Value } from '../../core/types.js';
import { converterTo } from './convert.js';
import { ColumnFault } from './errors.js';
import type { Entries } from './leaf-reader.js';
import type { OnFractionDropped } from './moments.js';
import { inside, leavesOf, type Field, type Leaf, type List, type Struct } from './schema.js';
import { bufferOf, jsonConverter, type Converter } from './values.js';
import { variantJson } from './variant.js';

/** A leaf, how its values are to be converted, and the next of its entries. */
export interface LeafCursor {
  readonly leaf: Leaf;
  readonly convert: Converter;
  entries: Entries;
  at: number;
}

/** Gives a field's next value, and moves the cursors of all its leaves past it. */
type Next<T extends Value = Value> = () => T | null;

const jsonArray = (items: readonly (string | null)[] | null): string | null =>
  items && `[${items.map((item) => item ?? 'null').join(',')}]`;

const jsonKey = (json: string | null): string => (json?.startsWith('"') ? json : JSON.stringify(json ?? 'null'));

export class Assembler {
  readonly cursors: LeafCursor[] = [];
  readonly next: Next;

  constructor(
    field: Field,
    type: DataType,
    private readonly onDropped: OnFractionDropped,
  ) {
    this.next = this.#value(field, type);
  }

  #value(field: Field, type: DataType): Next {
    if (field.kind === 'leaf') return this.#leaf(field, converterTo(type, field.meaning, this.onDropped));
    if (field.kind === 'list' && isArrayType(type)) return this.#list(field, this.#value(field.item, itemType(type)));
    if (['json', 'string', 'clob'].includes(type)) return this.#json(field);
    throw new ColumnFault('type_mismatch', `holds a ${field.kind}, which cannot be read as ${type}.`);
  }

  #json(field: Field): Next<string> {
    if (field.kind === 'leaf') return this.#leaf(field, jsonConverter(field.meaning));
    if ('members' in field) return field.kind === 'variant' ? this.#variant(field) : this.#struct(field);
    if (field.kind === 'map') return this.#map(field);
    const items = this.#list(field, this.#json(field.item));
    return () => jsonArray(items());
  }

  #leaf<T extends Value>(leaf: Leaf, convert: Converter<T>): Next<T> {
    const cursor: LeafCursor = { leaf, convert, entries: { values: [], definitions: [], repetitions: [] }, at: 0 };
    this.cursors.push(cursor);
    return () => (cursor.entries.values[cursor.at++] ?? null) as T | null;
  }

  /** The cursors that have been made for a field's leaves. Every leaf repeats the levels of the fields above it. */
  #cursorsOf(field: Field): [LeafCursor, ...LeafCursor[]] {
    const leaves = new Set(leavesOf(field));
    const [first, ...others] = this.cursors.filter(({ leaf }) => leaves.has(leaf));
    if (!first) throw new Error(`its field ${field.name} has no values`);
    return [first, ...others];
  }

  /** Gives a test that passes over a field whose definition level is below `level`. */
  #skipper(field: Field): (level: number) => boolean {
    const cursors = this.#cursorsOf(field);
    const [first] = cursors;
    return (level) => {
      if ((first.entries.definitions[first.at] ?? 0) >= level) return false;
      for (const cursor of cursors) cursor.at++;
      return true;
    };
  }

  #list<T extends Value>(list: List, item: Next<T>): Next<(T | null)[]> {
    const [first] = this.#cursorsOf(list);
    const skips = this.#skipper(list);
    const { definition, repetition } = inside(list);
    return () => {
      if (skips(list.definition)) return null;
      const items: (T | null)[] = [];
      if (skips(definition)) return items;
      do items.push(item());
      while (first.entries.repetitions[first.at] === repetition);
      return items;
    };
  }

  #struct(struct: Struct): Next<string> {
    const members = struct.members.map((field, index) => ({
      opening: `${index === 0 ? '{' : ','}${JSON.stringify(field.name)}:`,
      next: this.#json(field),
    }));
    const skips = this.#skipper(struct);
    return () => {
      if (skips(struct.definition)) return null;
      let json = '';
      for (const { opening, next } of members) json += opening + (next() ?? 'null');
      return `${json}}`;
    };
  }

  #map(map: List): Next<string> {
    const [key, value] = (map.item as Struct).members.map((field) => this.#json(field)) as [Next<string>, Next<string>];
    const entries = this.#list(map, () => `${jsonKey(key())}:${value() ?? 'null'}`);
    return () => {
      const items = entries();
      return items && `{${items.join(',')}}`;
    };
  }

  #bytes(struct: Struct, name: string): Next<Buffer> {
    const leaf = struct.members.find((member) => member.name === name);
    return leaf?.kind === 'leaf' ? this.#leaf(leaf, bufferOf) : () => null;
  }

  #variant(variant: Struct): Next<string> {
    const nextMetadata = this.#bytes(variant, 'metadata');
    let metadata: Buffer | null = null;
    const next = this.#shredded(variant, (bytes) => variantJson(metadata ?? Buffer.alloc(0), bytes));
    const skips = this.#skipper(variant);
    return () => {
      if (skips(variant.definition)) return null;
      metadata = nextMetadata();
      const json = next();
      return json === 'null' ? null : json;
    };
  }

  /** A variant's value lies in the binary `value`, in the columns of `typed_value`, or, for an object, in both. */
  #shredded(group: Struct, decode: (bytes: Buffer) => string): Next<string> {
    const nextBinary = this.#bytes(group, 'value');
    const typed = group.members.find((member) => member.name === 'typed_value');
    const nextTyped = typed ? this.#typedValue(typed, decode) : () => null;
    return () => {
      const binary = nextBinary();
      const rest = binary && decode(binary);
      const json = nextTyped();
      if (json === null || rest === null) return json ?? rest;
      return `{${[json.slice(1, -1), rest.slice(1, -1)].filter(Boolean).join(',')}}`;
    };
  }

  #typedValue(field: Field, decode: (bytes: Buffer) => string): Next<string> {
    if (field.kind === 'leaf') return this.#json(field);
    if ('item' in field) {
      const items = this.#list(field, this.#shredded(field.item as Struct, decode));
      return () => jsonArray(items());
    }
    const members = field.members.map((member) => {
      const next = this.#shredded(member as Struct, decode);
      return () => {
        const json = next();
        return json && `${JSON.stringify(member.name)}:${json}`;
      };
    });
    const skips = this.#skipper(field);
    return () => (skips(field.definition) ? null : `{${members.flatMap((next) => next() ?? []).join(',')}}`);
  }
}
