// A field of Parquet: the type under which Spark is to read it, and the SQL of the value that our own reader gives.
import { MAX_DIGITS, type DecimalSize } from '../../../core/decimal.js';
import { isArrayType, isFloating, isNumeric, itemType, type DataType } from '../../../core/types.js';
import { sizeOfIntegers } from '../../../dialects/sizes.js';
import { REFUSAL_MARK } from '../../../dialects/spark.js';
import { INFINITY } from '../../../dialects/spark/numbers.js';
import { jsonQuoted, string, typeName } from '../../../dialects/spark/text.js';
import type { Meaning } from '../../../tables/parquet/meaning.js';
import type { Field, Leaf, Struct } from '../../../tables/parquet/schema.js';
import { typeOf } from '../../../tables/parquet/types.js';
import { identifier } from '../names.js';

/** Throws the refusal of a column, which `finding` completes. */
export type Refuse = (finding: string) => never;

const UNSIGNED_LONG: DecimalSize = { precision: 20, scale: 0 };

const isInNanos = (meaning: Meaning): boolean => meaning.kind === 'timestamp' && meaning.unit === 'NANOS';

/** The room of a field's exact numbers, or of those in its lists. */
export function sizeOfField(field: Field): DecimalSize | undefined {
  if (field.kind === 'list') return sizeOfField(field.item);
  if (field.kind !== 'leaf') return undefined;
  const { meaning } = field;
  if (meaning.kind === 'decimal') return { precision: meaning.precision, scale: meaning.scale };
  return meaning.type === 'biginteger' ? UNSIGNED_LONG : sizeOfIntegers(meaning.type);
}

function leafSchema(leaf: Leaf, refuse: Refuse): string {
  const { meaning, physical } = leaf;
  if (['time', 'uuid', 'interval', 'half', 'null'].includes(meaning.kind)) refuse(`has Parquet's type ${meaning.kind}`);
  if (meaning.kind === 'text' && physical !== 'BYTE_ARRAY') refuse('is text of a fixed length');
  if (
    meaning.kind === 'decimal' &&
    (meaning.precision > MAX_DIGITS || meaning.scale >= MAX_DIGITS || meaning.scale < 0)
  )
    refuse(`is declared with more than ${MAX_DIGITS} digits`);
  return isInNanos(meaning) ? 'BIGINT' : typeName(meaning.type, sizeOfField(leaf));
}

export function schemaOf(field: Field, refuse: Refuse): string {
  switch (field.kind) {
    case 'leaf':
      return leafSchema(field, refuse);
    case 'list':
      return `ARRAY<${schemaOf(field.item, refuse)}>`;
    case 'map':
      return `MAP<${(field.item as Struct).members.map((member) => schemaOf(member, refuse)).join(', ')}>`;
    case 'struct':
      return `STRUCT<${field.members.map((member) => `${identifier(member.name)}: ${schemaOf(member, refuse)}`).join(', ')}>`;
    case 'variant':
      return refuse("has Parquet's type variant");
  }
}

function leafValue({ meaning }: Leaf, stored: string): string {
  // Spark would skip row groups by their bounds, which leave NaN out.
  if (isFloating(meaning.type)) return `nanvl(${stored}, ${stored})`;
  if (!isInNanos(meaning)) return stored;
  const refusal = string(`${REFUSAL_MARK}a timestamp in Parquet with more than six digits after the second`);
  return `IF(${stored} % 1000 <> 0, raise_error(${refusal}), timestamp_micros(${stored} div 1000))`;
}

function leafJson(leaf: Leaf, stored: string, refuse: Refuse): string {
  const { meaning } = leaf;
  const text = `CAST(${leafValue(leaf, stored)} AS STRING)`;
  if (meaning.kind === 'bytes') refuse('has bytes inside a nested value');
  if (meaning.kind === 'text') return jsonQuoted(stored);
  if (meaning.kind === 'decimal')
    return meaning.scale === 0 ? text : `regexp_replace(${text}, ${string('(\\.\\d+?)0*\\z')}, '$1')`;
  const inQuotes = `'"' || ${text} || '"'`;
  if (isFloating(meaning.type)) return `IF(abs(${stored}) < ${INFINITY}, ${text}, ${inQuotes})`;
  return meaning.type === 'date' || meaning.type === 'timestamp' ? inQuotes : text;
}

/** Null for a null. Each depth has a variable of its own. */
function jsonOf(field: Field, stored: string, depth: number, refuse: Refuse): string {
  if (field.kind === 'leaf') return leafJson(field, stored, refuse);
  const orNull = (inner: Field, value: string): string =>
    `coalesce(${jsonOf(inner, value, depth + 1, refuse)}, 'null')`;
  const item = `e${depth}`;
  const joined = (items: string, sql: string): string => `array_join(transform(${items}, ${item} -> ${sql}), ',')`;
  if (field.kind === 'list') return `'[' || ${joined(stored, orNull(field.item, item))} || ']'`;
  if ('members' in field) {
    const members = field.members.map(
      (member) =>
        `${string(`${JSON.stringify(member.name)}:`)} || ${orNull(member, `${stored}.${identifier(member.name)}`)}`,
    );
    return `IF(${stored} IS NULL, NULL, '{' || ${members.join(" || ',' || ")} || '}')`;
  }
  const [key, value] = (field.item as Struct).members as [Field, Field];
  const name = `transform(array(${orNull(key, `${item}.key`)}), k -> IF(startswith(k, '"'), k, ${jsonQuoted('k')}))[0]`;
  return `'{' || ${joined(`map_entries(${stored})`, `${name} || ':' || ${orNull(value, `${item}.value`)}`)} || '}'`;
}

const EXACT_RANKS: Readonly<Partial<Record<DataType, number>>> = {
  byte: 1,
  short: 2,
  integer: 3,
  long: 4,
  biginteger: 5,
  bigdecimal: 6,
};

/** Whether Spark's CAST gives every value of one type exactly in the other. */
function widens(from: DataType, to: DataType): boolean {
  if (from === to || (from === 'date' && to === 'timestamp')) return true;
  if (!isNumeric(from)) return false;
  if (to === 'double') return from === 'float' || (EXACT_RANKS[from] ?? 9) <= 3;
  return (EXACT_RANKS[from] ?? 9) < (EXACT_RANKS[to] ?? 0);
}

/** The value of `stored` in the type that its column has over all the files. The caller casts it to that. */
export function valueOf(field: Field, stored: string, type: DataType, refuse: Refuse, depth = 0): string {
  if (field.kind === 'list' && isArrayType(type)) {
    const item = `e${depth}`;
    const value = valueOf(field.item, item, itemType(type), refuse, depth + 1);
    return value === item ? stored : `transform(${stored}, ${item} -> ${value})`;
  }
  if (field.kind !== 'leaf' && type === 'json') return jsonOf(field, stored, depth, refuse);
  if (field.kind === 'leaf' && widens(field.meaning.type, type)) return leafValue(field, stored);
  return refuse(`is ${typeOf(field)} there, and is read as ${type}`);
}
