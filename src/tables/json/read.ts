import { quoted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { convertRows, type CellRow } from '../cells/index.js';
import { looseName } from '../grid/header.js';
import { fileName } from '../input/index.js';
import type { JsonSpec, PathColumn, ReadContext, Reader } from '../specs.js';
import { cellReader } from './columns.js';
import { memberStep } from './path/syntax.js';
import { jsonRows } from './rows.js';
import { isObject, type JsonObject } from './value.js';

/** Warns of a column without PATH that is always null, while the first row has its name in another spelling. */
function warnOfSpelling(
  { name, path, ordinality }: PathColumn,
  row: JsonObject,
  key: string | undefined,
  context: ReadContext,
): void {
  if (path !== undefined || ordinality || row.has(name)) return;
  const alike = [...row.keys()].find((member) => looseName(member) === looseName(name));
  if (alike === undefined) return;
  const fix = `Write PATH '${`@${memberStep(alike)}`.replaceAll("'", "''")}'.`;
  const detail = `Column ${name} found nothing in ${fileName(key)}. There the name is spelled ${quoted(alike)}. ${fix}`;
  context.warn({ code: 'missing_column', detail });
}

async function* cellRows(input: Lob, spec: JsonSpec, context: ReadContext): AsyncGenerator<CellRow[]> {
  const { key } = input.source;
  const readers = spec.columns.map((column) => cellReader(column, spec.nullLeafOnMissing ?? false, key));
  let empty = spec.columns.map((_, index) => index);
  let firstRow;
  for await (const found of jsonRows(input, spec, context)) {
    firstRow ??= found[0]?.value;
    const rows: CellRow[] = [];
    try {
      for (const row of found) rows.push({ line: row.line, cells: readers.map((read) => read(row)) });
    } catch (error) {
      yield rows;
      throw error;
    }
    empty = empty.filter((index) => rows.every(({ cells }) => cells[index] === null));
    yield rows;
  }
  if (isObject(firstRow)) for (const index of empty) warnOfSpelling(spec.columns[index]!, firstRow, key, context);
}

/** JSONTABLE. */
export const readJsonTable: Reader<JsonSpec> = (input, spec, context) => {
  const { key, readOnce } = input.source;
  return convertRows({ key, readOnce, open: (reading) => cellRows(input, spec, reading) }, spec.columns, context);
};
