import type { TableSpec } from '../specs.js';
import type { Evidence } from './evidence.js';

/** What the profiler of one format finds in all the rows of a file. Plain JSON. */
export interface Findings {
  /**
   * Reads every column that the file has, under the name that the file gives it; left out for a file with none.
   * The columns' types are ignored, and their names need not be unique. A path has to be spelled out.
   */
  readonly spec?: TableSpec;
  /** For each of the spec's columns. */
  readonly evidence: readonly Evidence[];
  readonly rows: number;
  /** For XML and JSON: a path that finds nothing, for the columns that only other files have. */
  readonly absentPath?: string;
  /** A workbook's sheets. */
  readonly sheets?: readonly string[];
}
