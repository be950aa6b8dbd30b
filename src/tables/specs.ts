// What to read from a file. A spec is plain JSON: it is sent to worker threads, and is part of a cache entry's name.
import type { Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Lob } from '../core/lob.js';
import type { Batch, DataType } from '../core/types.js';

/** One of the two ways to read numbers such as `1,234`, or dates such as `05/01/2024`. */
export type Reading = 'decimal-point' | 'decimal-comma' | 'day-first' | 'month-first';

/** How a column writes what is not plain notation: READ's `nulls`, and what inference has found and warned of. */
export interface Notation {
  /** Texts that mean null, such as `NA`. An error cell is null when its text, such as `#N/A`, is listed. */
  readonly nulls?: readonly string[];
  /** In a column that is not text, any usual word for null is null, with a warning. */
  readonly markers?: boolean;
  /** The sign or code that stands before or after the amounts. */
  readonly currency?: string;
  /** A text may be written `="0012"`, which keeps a spreadsheet from making a number of it. */
  readonly unwrap?: boolean;
}

export interface ColumnSpec extends Notation {
  readonly name: string;
  readonly type: DataType;
  /** FOR ORDINALITY: the row's number, from 1. */
  readonly ordinality?: boolean;
  /** FOR ERRORS, of the type `json`: null for a good row, else the list of its {@link RowFault}s. */
  readonly errors?: boolean;
  /** Left out of `*`. */
  readonly hidden?: boolean;
  /** A Java date or number pattern. */
  readonly format?: string;
  /** The reading that inference has found for the column, so that the reader need not find it again. */
  readonly reading?: Reading;
}

/** Whether a column is made by the row converter, so that a reader finds no cell for it. */
export const isComputed = ({ ordinality, errors }: ColumnSpec): boolean => Boolean(ordinality || errors);

/** Whether a row's faults are data, and not errors. */
export const keepsFaults = (columns: readonly ColumnSpec[]): boolean => columns.some(({ errors }) => errors);

/** One thing that is wrong with a row, as a FOR ERRORS column lists it. */
export interface RowFault {
  /** The code of the error or the warning that it would otherwise be. */
  readonly code: string;
  readonly key?: string;
  /** The line, or the row's number where the format has no lines. */
  readonly line?: number;
  /** A workbook's cell, such as `B6`. */
  readonly cell?: string;
  readonly column?: string;
  readonly value?: string;
  readonly detail: string;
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
  /** For an inferred table: its last rows may be footnotes, which are skipped, or a total, which is warned of. */
  readonly trailer?: boolean;
}

/** Places that are blank in every line: the first, from 0, and the one after the last. */
export type Gutter = readonly [start: number, end: number];

export type LogFormat =
  's3_access_log' | 'alb_log' | 'alb_connection_log' | 'nlb_log' | 'elb_log' | 'w3c_log' | 'vpc_flow_log';

export interface Log {
  readonly format: LogFormat;
  readonly fields: readonly string[];
}

export interface TextSpec extends GridSpec {
  readonly kind: 'text';
  readonly columns: readonly TextColumn[];
  readonly selector?: string;
  /** One character in TEXTTABLE; READ takes several. */
  readonly delimiter?: string;
  /** Any run of spaces and tabs is one delimiter. */
  readonly aligned?: boolean;
  /** The fields stand in fixed places, between these. */
  readonly gutters?: readonly Gutter[];
  readonly log?: Log;
  /** The header has no cell for the first field. */
  readonly rowNames?: boolean;
  /** `false` is NO ROW DELIMITER. */
  readonly rowDelimiter?: string | false;
  /** Empty for none. */
  readonly quote?: string;
  /** Alone, it is TEXTTABLE's ESCAPE, under which quotes are text. Beside `quote` it may go before that too, and is text before an ordinary character. */
  readonly escape?: string;
  /** A record that starts with this text is skipped. */
  readonly comment?: string;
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
  /** A warning about one column's values names it, so that a query that does not use the column need not hear it. */
  warn(warning: Warning & { readonly column?: string }): void;
  /** Hears how many rows FOR ERRORS has kept, in place of the warning, for a caller that adds up several reads. */
  countBadRows?(count: number): void;
}

/** Gives the rows in file order, with a value for each of the spec's columns. Leaving early stops the read. */
export type Reader<Spec extends TableSpec> = (input: Lob, spec: Spec, context: ReadContext) => AsyncIterable<Batch>;
