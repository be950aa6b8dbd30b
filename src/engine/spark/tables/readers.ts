import type { StagedScan } from '../../../dialects/dialect.js';
import { keepsFaults, type TableSpec } from '../../../tables/specs.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import { jsonReader } from './json.js';
import { notationOf } from './notations.js';
import { textReader } from './text.js';
import { xmlReader } from './xml.js';

/** Checks some texts on the cluster, and gives the SQL of their rows. */
export type SparkReader = (statement: SparkStatement, inputs: Inputs) => Promise<Pick<StagedScan, 'sql' | 'sizes'>>;

/** Throws for clauses that Spark cannot follow. */
export function readerFor(spec: TableSpec): SparkReader {
  if (spec.kind === 'excel') throw refusal('EXCELTABLE');
  if (spec.kind !== 'text' && keepsFaults(spec.columns)) throw refusal(`FOR ERRORS in ${spec.kind.toUpperCase()}TABLE`);
  spec.columns.forEach(notationOf);
  return spec.kind === 'text' ? textReader(spec) : spec.kind === 'xml' ? xmlReader(spec) : jsonReader(spec);
}
