import type { Batch } from '../../core/types.js';
import { emitFilter } from '../../dialects/filter.js';
import { emitRelation } from '../../dialects/relation.js';
import { scanLeaf } from '../../sql/bind/relations.js';
import type { Expression, Field, Scan } from '../../sql/tree.js';
import { columnName } from '../../dialects/expression.js';
import { Collector } from './collector.js';
import type { Connection } from './connection.js';
import { rowsOf } from './values.js';

const PLACE: Field = { id: 0, name: 'place', type: 'integer' };

/** The indexes of the rows that meet a condition. DuckDB computes it, exactly as it will in the statement. */
export async function matchingRows(
  connection: Connection,
  fields: readonly Field[],
  rows: Batch,
  condition: Expression,
): Promise<number[]> {
  const scan: Scan = { kind: 'contents', args: [], fields: [PLACE, ...fields] };
  const collector = new Collector(connection, scan.fields);
  await collector.openMemory();
  collector.addRows(
    0,
    rows.map((row, index) => [index, ...row]),
  );
  connection.scans.set(scan, collector.finish());
  const { emission } = connection;
  const from = scanLeaf(scan);
  const result = await connection.run(() => {
    const { text } = emitRelation(emission, from, 'any');
    return `SELECT ${columnName(PLACE)} FROM ${text}${emitFilter(emission, from, [condition])}`;
  });
  const chunks = Array.from({ length: result.chunkCount }, (_, index) => result.getChunk(index));
  return chunks.flatMap((chunk) => rowsOf(chunk, ['integer']).flat() as number[]);
}
