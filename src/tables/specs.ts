// What to read from a file. A spec is plain JSON: it is sent to worker threads, and is part of a cache entry's name.
import type { Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Lob } from '../core/lob.js';
import type { Batch, DataType } from '../core/types.js';

/** One of the two ways to read numbers such as `1,234`, or dates such as `05/01/2024`. */
export type Reading = 'decimal-point' | 'decimal-comma' | 'day-first' | 'month-first';

export interface ColumnSpec {
  readonly name: string;
  readonly type: DataType;
  /** FOR ORDINALITY: the row's number, from 1. */
  readonly ordinality?: boolean;
  /** A Java date or number pattern. */
  readonly format?: string;
  /** The reading that inference has found for the column, so that the reader need not find it again. */
  readonly reading?: Reading;
}

export interface GridColumn extends ColumnSpec {
  /** The header cell to look for, when it is not the column's name. */
  readonly header?: string;
  /** The field or cell to read, from 1, whatever the header says. 0 is a column that this file lacks. */
  readonly position?: number;
}

export interface TextColumn extends GridColumn {
  readonly width?: number;
  readonly noTrim?: boolean;
  /** Reads field `position` of the latest line that starts with this selector. */
  readonly selector?: string;
}

export interface GridSpec {
  /** `true` is a bare HEADER, whose line is worked out; a number is HEADER n. */
  readonly header?: true | number;
  readonly skip?: number;
}

export interface TextSpec extends GridSpec {
  readonly kind: 'text';
  readonly columns: readonly TextColumn[];
  readonly selector?: string;
  readonly delimiter?: string;
  /** `false` is NO ROW DELIMITER. */
  readonly rowDelimiter?: string | false;
  readonly quote?: string;
  readonly escape?: string;
  readonly noTrim?: boolean;
}

export interface ExcelSpec extends GridSpec {
  readonly kind: 'excel';
  readonly columns: readonly (GridColumn & {
    /** Teiid's ROW_ID: the row's number in the sheet. */ readonly rowNumber?: boolean;
  })[];
  /** A name, or a number from 1. */
  readonly sheet?: string | number;
  readonly range?: string;
}

export interface PathColumn extends ColumnSpec {
  readonly path?: string;
}

export interface XmlColumn extends PathColumn {
  /** The text to convert when the path finds nothing. */
  readonly default?: string;
}

/** A named PASSING item. `text` is what CAST to string gives; for the type `xml` it is the document. */
export interface XmlVariable {
  readonly name: string;
  readonly type: DataType;
  readonly text: string | null;
}

export interface XmlSpec {
  readonly kind: 'xml';
  readonly query: string;
  readonly columns: readonly XmlColumn[];
  /** URIs by prefix; the empty prefix is the default namespace. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** XMLPARSE(CONTENT ...): the input may have several roots. */
  readonly fragment?: boolean;
  /** The variable that names the input, when it is not the context item. */
  readonly inputName?: string;
  /** Nothing is passed as a document: the input is to be ignored. */
  readonly noInput?: boolean;
  readonly variables?: readonly XmlVariable[];
}

export interface JsonSpec {
  readonly kind: 'json';
  readonly path: string;
  readonly nullLeafOnMissing?: boolean;
  readonly columns: readonly PathColumn[];
}

export type TableSpec = TextSpec | ExcelSpec | XmlSpec | JsonSpec;

export interface ReadContext {
  readonly limits: Limits;
  readonly signal?: AbortSignal;
  warn(warning: Warning): void;
}

/** Gives the rows in file order, with a value for each of the spec's columns. Leaving early stops the read. */
export type Reader<Spec extends TableSpec> = (input: Lob, spec: Spec, context: ReadContext) => AsyncIterable<Batch>;
