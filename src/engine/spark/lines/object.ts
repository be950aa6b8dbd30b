// The executors read the plain lines of an object: those whose values a regular expression proves.
// The few that are odd come here, and our own readers make their rows, warnings, faults and errors.
import type { DecimalSize } from '../../../core/decimal.js';
import type { Lob } from '../../../core/lob.js';
import type { Column, Value } from '../../../core/types.js';
import type { Evidence } from '../../../tables/infer/evidence.js';
import type { ColumnSpec, ReadContext } from '../../../tables/specs.js';

/** A column as one object has it. */
export interface LineColumn {
  readonly spec: ColumnSpec;
  /** Its type is inferred, so a plain value must also be one that could not change the type. */
  readonly guessed: boolean;
  /** For text that may yet turn out to be something else: a regular expression for the values that would not show it. */
  readonly only?: string;
  readonly leaves?: Column['leaves'];
}

export type Sizes = readonly (DecimalSize | undefined)[];

/** What makes the line `text` plain. Objects with equal shapes are read together. Plain JSON. */
export interface LineShape {
  /** The lines above the first row. */
  readonly skipped: number;
  readonly regex: string;
  /** For most of the lines that match `regex`, at half its cost. It takes only ASCII. */
  readonly usual?: string;
  /** Further conditions, for a line that matches. */
  readonly tests: readonly string[];
  /** What is computed once for each line, as `parsed`. */
  readonly parsed?: string;
  /** The same, as `f0`, `f1`, ..., but only where a value or a test uses it. */
  readonly fields?: readonly string[];
  /** Each column's value. */
  readonly values: readonly string[];
}

export interface OddLine {
  /** The first byte of its split, and its place among the lines there. */
  readonly split: number;
  readonly pos: number;
  /** Its number in the object, from 1. */
  readonly line: number;
  readonly text: string;
}

export interface OddLines {
  readonly lines: readonly OddLine[];
  /** The number of the object's last line, if it asks for that. */
  readonly lastLine?: number;
}

export interface OddRow {
  readonly at: OddLine;
  readonly values: readonly Value[];
}

/** What odd lines show of inferred columns. */
export interface Survey {
  /** For each column that is guessed. */
  readonly evidence: readonly (Evidence | undefined)[];
  /** The columns that the layout lacks. */
  readonly added: readonly ColumnSpec[];
}

export interface LineObject {
  readonly run: number;
  readonly lob: Lob;
  /** Its last rows may be footnotes, so it has to know which they are. */
  readonly needsLastLine: boolean;
  /** A plain decimal fits `checked`, and its value has the type of `written`. */
  shape(checked: Sizes, written?: Sizes): LineShape;
  rowsOf(odd: OddLines, context: ReadContext): Promise<OddRow[]>;
  survey(odd: OddLines, context: ReadContext): Promise<Survey>;
}
