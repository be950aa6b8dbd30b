// The `columns` of a table function, and the row type that TypeScript infers from them.
import type { ScalarType, ValueOf } from '../../core/types.js';

interface Synonyms {
  varchar: 'string';
  tinyint: 'byte';
  smallint: 'short';
  int: 'integer';
  bigint: 'long';
  real: 'float';
  decimal: 'bigdecimal';
  numeric: 'bigdecimal';
}

type ScalarName = Exclude<ScalarType, 'null'> | keyof Synonyms;

/** A type by one of Teiid's names, such as `integer`, `decimal` or `string[]`. */
export type TypeName = ScalarName | `${ScalarName}[]` | `${ScalarName}[][]`;

/** A column without its name: a type and the table function's own `Clauses`, or the row's number from 1, or its faults. */
export type ColumnDefinition<Clauses> =
  | ({
      readonly type: TypeName;
      /** A Java date or number pattern, such as `dd/MM/yyyy` or `#.##0,00`. */
      readonly format?: string;
      readonly ordinality?: false;
      readonly errors?: false;
    } & Clauses)
  | { readonly ordinality: true; readonly type?: 'integer' }
  | {
      /** FOR ERRORS: null for a good row, else JSON text that lists its faults. The cells that do not fit are null. */
      readonly errors: true;
      readonly type?: 'json';
    };

/** A table's columns, in order: `{ id: 'integer', day: { type: 'date', format: 'dd/MM/yyyy' } }`, or a list with names. */
export type Columns<Clauses = unknown> =
  | Readonly<Record<string, TypeName | ColumnDefinition<Clauses>>>
  | readonly (ColumnDefinition<Clauses> & { readonly name: string })[];

type NamedValue<Name> = Name extends `${infer Item}[]`
  ? (NamedValue<Item> | null)[]
  : ValueOf<Name extends keyof Synonyms ? Synonyms[Name] : Name & string>;

type DeclaredType<Definition> = Definition extends { readonly errors: true }
  ? 'json'
  : Definition extends { readonly type: infer Name }
    ? Name
    : Definition;

type ColumnValue<Definition> = Definition extends { readonly ordinality: true }
  ? number
  : NamedValue<DeclaredType<Definition>> | null;

/** The row that some {@link Columns} give. */
export type RowOf<C> = C extends readonly { readonly name: string }[]
  ? { [Column in C[number] as Column['name']]: ColumnValue<Column> }
  : { -readonly [Name in keyof C]: ColumnValue<C[Name]> };
