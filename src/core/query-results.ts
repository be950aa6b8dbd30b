import { isDeepStrictEqual } from 'node:util';
import { decimalText, parseDecimal, stripZeros } from './decimal.js';
import { S3RowsError, type Warning } from './errors.js';
import { cellText } from './json.js';
import { suggestion } from './nearest.js';
import { printedTable, rowCountText } from './printed-table.js';
import { isArrayType, isBinary, itemType, typeNamed, type Column, type DataType, type Value } from './types.js';
import { uniqueNames } from './unique-names.js';
import { parseValue } from './value-text.js';

/** The serialized form of {@link QueryResults}: the REST result, with a `long` as text so that JSON.parse keeps it. */
export interface SerializedResults {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly unknown[])[];
  readonly warnings?: readonly Warning[];
}

const misuse = (message: string): S3RowsError => new S3RowsError('invalid_argument', message);

function columnInfo({ name, type }: { readonly name: string; readonly type: string }): Column {
  const known = typeNamed(type);
  if (!known) throw misuse(`The field ${name} has the unknown type ${type}.`);
  return { name, type: known };
}

function serialized(value: Value, type: DataType): unknown {
  if (Array.isArray(value)) return value.map((item: Value) => serialized(item, itemType(type)));
  if (type === 'object' && typeof value === 'bigint') return { long: String(value) };
  const plain = value === null || typeof value === 'boolean' || (Number.isFinite(value) && !Object.is(value, -0));
  return plain ? value : cellText(value, type);
}

function deserialized(value: unknown, type: DataType): Value {
  if (value === null) return null;
  if (isArrayType(type) && Array.isArray(value)) return value.map((item) => deserialized(item, itemType(type)));
  if (type === 'object') return typeof value === 'object' ? BigInt((value as { long: string }).long) : (value as Value);
  if (isBinary(type) && typeof value === 'string') return Buffer.from(value, 'base64');
  const exact =
    typeof value !== 'object' && (type !== 'long' || typeof value !== 'number' || Number.isSafeInteger(value));
  const parsed = isArrayType(type) || !exact ? undefined : parseValue(String(value), type);
  if (parsed === undefined) throw misuse(`The serialized results hold a value that is not an exact ${type}.`);
  return parsed;
}

/** Decimals are equal by their value, and bytes whatever their class. */
function comparable(value: Value, type: DataType): unknown {
  if (Array.isArray(value)) return value.map((item: Value) => comparable(item, itemType(type)));
  const decimal = type === 'bigdecimal' && parseDecimal(String(value));
  return decimal ? decimalText(stripZeros(decimal)) : value instanceof Uint8Array ? Buffer.from(value) : value;
}

/**
 * A whole result in memory: fields, and records numbered from 0. Field names match in any letter case.
 * `Row` is the caller's word for what {@link toObjects} gives. Nothing checks it.
 */
export class QueryResults<Row = Record<string, Value>> implements Iterable<readonly Value[]> {
  readonly columns: Column[] = [];
  readonly rows: Value[][] = [];
  readonly warnings: readonly Warning[];

  /** `records` is the rows, or a number of records that are all null. */
  constructor(
    fields: readonly Column[] = [],
    records: number | Iterable<readonly Value[]> = 0,
    warnings: readonly Warning[] = [],
  ) {
    this.addFields(fields);
    this.warnings = warnings;
    if (typeof records === 'number') for (let count = 0; count < records; count++) this.addRecord();
    else for (const record of records) this.addRecord(record);
  }

  /** Reads what {@link toJSON} gave, as an object or as its text. */
  static fromJSON(json: string | SerializedResults): QueryResults {
    const { columns, rows, warnings } = (typeof json === 'string' ? JSON.parse(json) : json) as SerializedResults;
    if (!Array.isArray(columns) || !Array.isArray(rows)) throw misuse('Serialized results have columns and rows.');
    const records = rows.map((row: readonly unknown[]) =>
      row.map((value, index) => deserialized(value, columns[index]?.type ?? 'object')),
    );
    return new QueryResults(columns, records, warnings);
  }

  /** The fields that some columns, or anything else with a name and a type, would be. A type may have any of its names. */
  static createColumnInfos(symbols: Iterable<{ readonly name: string; readonly type: string }>): Column[] {
    return Array.from(symbols, columnInfo);
  }

  getFieldCount(): number {
    return this.columns.length;
  }

  getRecordCount(): number {
    return this.rows.length;
  }

  /** The fields' names. */
  getFieldIdents(): string[] {
    return this.columns.map(({ name }) => name);
  }

  getTypes(): DataType[] {
    return this.columns.map(({ type }) => type);
  }

  #find(field: string): number {
    const names = this.getFieldIdents();
    return names.includes(field)
      ? names.indexOf(field)
      : names.findIndex((name) => name.toUpperCase() === field.toUpperCase());
  }

  containsField(field: string): boolean {
    return this.#find(field) >= 0;
  }

  /** The position of the first field of that name. It throws when there is none. */
  getIndexOfField(field: string): number {
    const index = this.#find(field);
    if (index < 0)
      throw new S3RowsError('unknown_name', `There is no field ${field}.${suggestion(field, this.getFieldIdents())}`);
    return index;
  }

  getColumnInfo(field: string): Column {
    return this.columns[this.getIndexOfField(field)]!;
  }

  #record(record: number): Value[] {
    const row = this.rows[record];
    if (!row) throw misuse(`There is no record ${record}: the results have ${this.rows.length}, numbered from 0.`);
    return row;
  }

  getValue(field: string, record: number): Value {
    return this.#record(record)[this.getIndexOfField(field)]!;
  }

  setValue(field: string, record: number, value: Value): void {
    this.#record(record)[this.getIndexOfField(field)] = value;
  }

  /** A copy of one record. */
  getRecordValues(record: number): Value[] {
    return [...this.#record(record)];
  }

  /** A copy of every record. */
  getRecords(): Value[][] {
    return this.rows.map((row) => [...row]);
  }

  /** Adds a field, which is null in the records so far. */
  addField(field: Column): void {
    this.columns.push(columnInfo(field));
    for (const row of this.rows) row.push(null);
  }

  addFields(fields: Iterable<Column>): void {
    for (const field of fields) this.addField(field);
  }

  /** Adds a record, all null by default, and returns the new count. */
  addRecord(values: readonly Value[] = this.columns.map(() => null)): number {
    if (this.columns.length === 0) throw misuse('Add the fields before the records.');
    if (values.length !== this.columns.length)
      throw misuse(`A record needs ${this.columns.length} values, but has ${values.length}.`);
    return this.rows.push([...values]);
  }

  /** The records as objects. A second field named `id` becomes `id_2`. */
  toObjects(): Row[] {
    const names = uniqueNames(this.columns);
    return this.rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])) as Row);
  }

  /** Whether the fields and the records are the same, in the same order. Warnings do not count. */
  equals(other: unknown): boolean {
    if (!(other instanceof QueryResults) || !isDeepStrictEqual(this.columns, other.columns)) return false;
    const values = ({ rows }: QueryResults<unknown>): unknown =>
      rows.map((row) => row.map((value, index) => comparable(value, this.columns[index]!.type)));
    return isDeepStrictEqual(values(this), values(other));
  }

  /** The printed table. */
  toString(): string {
    return `${printedTable(this.columns, this.rows)}\n${rowCountText(this.rows.length)}`;
  }

  toJSON(): SerializedResults {
    const rows = this.rows.map((row) => row.map((value, index) => serialized(value, this.columns[index]!.type)));
    return { columns: this.columns, rows, warnings: this.warnings };
  }

  [Symbol.iterator](): Iterator<readonly Value[]> {
    return this.rows[Symbol.iterator]();
  }
}
