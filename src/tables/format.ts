// What a file format gives to READ. All but the functions is plain JSON: it goes between threads, and into the cache.
import type { Block } from '../core/block.js';
import type { DecimalSize } from '../core/decimal.js';
import type { Lob } from '../core/lob.js';
import type { Batch, Column, Value } from '../core/types.js';
import type { Evidence } from './infer/evidence.js';
import type { ColumnSpec, ReadContext, TableSpec } from './specs.js';

/** The options of READ that bear on a file's layout. `encoding` comes with the LOB. */
export interface LayoutOptions {
  readonly format?: string;
  readonly delimiter?: string;
  /** Empty for none. */
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  /** The header's row; 0 for none. */
  readonly header?: number;
  readonly nulls?: readonly string[];
  /** A name, a number from 1, or `*` for every visible sheet with rows. */
  readonly sheet?: string | number;
  /** The path of the rows in XML or JSON. */
  readonly rows?: string;
  /** Bad rows will be data, so one in the head is no error either. */
  readonly errors?: boolean;
}

/** A format's own account of how to read a file. The engine looks only at the columns. */
export interface Spec {
  readonly kind: string;
  readonly columns: readonly ColumnSpec[];
}

export interface LayoutRequest<Own extends Spec = TableSpec> {
  readonly options: LayoutOptions;
  /** Look at the `head`, of a size that the format chooses; at `all` the rows; or at exactly so many. */
  readonly extent: 'head' | 'all' | number;
  /** The layout of another object of the path. A file that starts the same way may take it over, with blank evidence. */
  readonly like?: Layout<Own>;
  /** The option `rows` is that of the path's other files, and not the user's. */
  readonly rowsOfOthers?: boolean;
}

/** A type that the file itself states. */
export interface StatedType extends Omit<Column, 'name'> {
  readonly size?: DecimalSize;
}

/** One table of a file. */
export interface Layout<Own extends Spec = TableSpec> {
  /**
   * Reads every column, under the name that the file gives it; left out for a file with none. Any choice of its
   * columns must read the same values. Their types are ignored, and their names need not be unique.
   */
  readonly spec?: Own;
  /** For each column, of the rows looked at. Empty where `stated` is given. */
  readonly evidence: readonly Evidence[];
  readonly stated?: readonly StatedType[];
  /** The rows looked at. */
  readonly rows: number;
  /** Nothing is left to prove: the whole extent was looked at, or the file ended within its head. */
  readonly complete: boolean;
  /** The stored bytes may be cut after any line feed, and the splits scanned apart. Not for a packed object. */
  readonly splittable?: boolean;
  /** The sheet that holds this table, and all the sheets of its workbook. */
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  /**
   * For XML and JSON: the rows, as the option `rows` names them. One that is not `sure` yields to its neighbours'.
   * `rivals` are the paths of what stands beside them.
   */
  readonly rowPath?: { readonly path: string; readonly sure: boolean; readonly rivals?: readonly string[] };
  /** For XML and JSON: a path that finds nothing, for the columns that only other files have. */
  readonly absentPath?: string;
  /** For a file with no columns: why it has none, and what to do. */
  readonly advice?: string;
}

/** A test of one column. No null passes it but for `IS NULL`; `IN` has any number of values, a comparison one. */
export interface Condition {
  /** An index into the columns of the request's spec. The values are of that column's type. */
  readonly column: number;
  readonly operator: '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IN' | 'IS NULL' | 'IS NOT NULL';
  readonly values: readonly Value[];
}

/**
 * Whole lines of a splittable object, which are all that the scan's LOB holds. Only the first split has what is above
 * the rows. A split that ends inside a record must fail, as a cut-off file does; any failure has the object read whole.
 */
export interface Split {
  readonly first: boolean;
  readonly last: boolean;
  /** The number of its first line. It is a guess at first: a split that warns or has bad rows is scanned again. */
  readonly line: number;
}

export interface ScanRequest<Own extends Spec = TableSpec> {
  readonly layout: Layout<Own>;
  /** The layout's spec with only the columns that are used, perhaps none, each with its type and reading. */
  readonly spec: Own;
  /**
   * For each of those columns, whether its type is a guess. A guess needs evidence from every row, and a value that
   * does not fit it is null and no fault. The other columns are declared, and are checked as a table function's are.
   */
  readonly guessed: readonly boolean[];
  /** Rows that fail one of these may be left out. The engine tests the rest again. */
  readonly conditions: readonly Condition[];
  /** The engine stops asking after so many rows. */
  readonly rows?: number;
  readonly split?: Split;
  /** The rows go to a file. Otherwise every part has to be a batch. */
  readonly stored: boolean;
}

/** Some rows in file order, with the request's columns. */
export type Part = Batch | Block;

/** What a scan has learned by its end. */
export interface Proof {
  /** For each guessed column of the request, the evidence of every row scanned, the head's too. */
  readonly evidence?: readonly (Evidence | undefined)[];
  /** The indexes of the guessed columns in which a value was given as null because it did not fit. */
  readonly misfits?: readonly number[];
  /** Columns that the layout lacks and that belong after its own, in the order first seen, used or not. */
  readonly added?: readonly ColumnSpec[];
  /** The layout is wrong in another way, and the scan has stopped. The engine asks for the layout of `all` rows. */
  readonly outgrown?: boolean;
  /** For a split: its line ends. */
  readonly lines?: number;
}

export interface ScanContext extends ReadContext {
  /** Tells EXPLAIN which reader takes the file and why, or what it skipped. The latest call counts. */
  explain(reader: string, why: string): void;
}

export interface FormatReader<Own extends Spec = TableSpec> {
  /** The file's table; several only for `sheet=>'*'`. Warnings about the layout are given here, not by `scan`. */
  layouts(input: Lob, request: LayoutRequest<Own>, context: ReadContext): Promise<Layout<Own>[]>;
  /** Leaving early stops the read. A row's faults go into the spec's FOR ERRORS column, if it has one. */
  scan(input: Lob, request: ScanRequest<Own>, context: ScanContext): AsyncGenerator<Part, Proof>;
}

/** The start of a file, once it is unpacked. */
export interface Head {
  readonly bytes: Buffer;
  /** The same with no byte-order mark and no zero bytes, so that the ASCII of any Unicode encoding can be read. */
  readonly text: string;
  /** Of the key, in small letters, before that of a packing. */
  readonly extension?: string;
}

/** A line of the registry. Its reader is loaded when it is first needed. */
export interface Format {
  /** What the option `format` calls it. */
  readonly name: string;
  recognises(head: Head): boolean;
  load(): Promise<FormatReader<Spec>>;
}
