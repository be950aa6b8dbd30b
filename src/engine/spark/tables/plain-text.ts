// TEXTTABLE over objects whose lines are nearly all plain. It reads them twice: once to check them, and once for the query.
import { S3RowsError } from '../../../core/errors.js';
import type { Lob } from '../../../core/lob.js';
import type { StagedScan } from '../../../dialects/dialect.js';
import type { TextSpec } from '../../../tables/specs.js';
import { isFixedWidth } from '../../../tables/text/check.js';
import { openTable } from '../../../tables/text/table.js';
import { mapInOrder } from '../../in-order.js';
import { DelimitedObject, type DelimitedSource } from '../lines/delimited.js';
import { stageLines, widened } from '../lines/rows.js';
import type { SparkStatement } from '../statement.js';

/** Whether each record is a line that can be read by itself. */
export const isReadByLines = (spec: TextSpec): boolean =>
  !isFixedWidth(spec) &&
  spec.rowDelimiter === undefined &&
  spec.escape === undefined &&
  spec.selector === undefined &&
  spec.columns.every(({ selector }) => selector === undefined);

/** It throws `unsupported` for objects that have to be read in another way. */
export async function stagePlainText(
  statement: SparkStatement,
  lobs: ReadonlyMap<number, Lob>,
  spec: TextSpec,
): Promise<Pick<StagedScan, 'sql' | 'sizes'>> {
  const { session, signal, warn } = statement.workspace.context;
  const context = { limits: session.limits, signal, warn };
  const columns = spec.columns.map((column) => ({ spec: column, guessed: false }));
  const open: DelimitedSource['open'] = (feed, within) => openTable(feed, spec, within);
  const objects = await mapInOrder(lobs, ([run, lob]) =>
    DelimitedObject.open({ run, lob, spec, columns, open }, context),
  );
  const first = await objects[0]?.firstValues({ ...context, warn() {} }).catch((error: unknown) => {
    // It is met again among the odd lines.
    if (error instanceof S3RowsError && error.status === 422) return [];
    throw error;
  });
  return stageLines(statement, objects, spec.columns, widened(spec.columns, [], first ?? []));
}
