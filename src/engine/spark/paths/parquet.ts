// Parquet on the executors. The footers have been read here, and tell all that a checking job would.
import { MAX_DIGITS, tooManyDigits, widerSize, type DecimalSize } from '../../../core/decimal.js';
import type { Lob } from '../../../core/lob.js';
import type { StagedScan } from '../../../dialects/dialect.js';
import { isDecimal } from '../../../dialects/sizes.js';
import { typeName } from '../../../dialects/spark/text.js';
import { sameName } from '../../../sql/schema.js';
import { fileName } from '../../../tables/input/file-name.js';
import { fetchFooter, parseFooter } from '../../../tables/parquet/footer.js';
import { columnsOf, leavesOf, type Field } from '../../../tables/parquet/schema.js';
import type { ReadContext } from '../../../tables/specs.js';
import { mapInOrder } from '../../in-order.js';
import { refusal } from '../errors.js';
import { identifier } from '../names.js';
import type { SparkStatement } from '../statement.js';
import type { FileColumn, Part } from './line-objects.js';
import { schemaOf, sizeOfField, valueOf, type Refuse } from './parquet-values.js';

const MOST_SCHEMAS = 50;

/** How some files are read: the fields that Spark is told of, and each column's value from those. */
interface Reading {
  readonly schema: readonly string[];
  readonly values: readonly string[];
  readonly sizes: readonly (DecimalSize | undefined)[];
}

interface Footer {
  readonly fields: readonly Field[];
  /** For each column that has one, the encoding or the codec that Spark lacks. */
  readonly obstacles: ReadonlyMap<string | undefined, string>;
}

const UNREAD = new Set(['BYTE_STREAM_SPLIT', 'BROTLI', 'LZO', 'LZ4']);

async function footerOf({ file }: Part, context: ReadContext): Promise<Footer> {
  const { key, lob } = file.object;
  const { footer, isSeekable } = file.layout as { footer?: string; isSeekable?: boolean };
  if (!isSeekable) throw refusal(`${fileName(key)}, which is Parquet inside a packing`, { key });
  const bytes = footer ? Buffer.from(footer, 'base64') : await fetchFooter(lob, context);
  const fields = columnsOf(parseFooter(bytes, key).schema, key, context.limits);
  const places = fields.flatMap(leavesOf).map(({ index }) => index);
  const { row_groups: groups } = parseFooter(bytes, key, places);
  const chunks = groups.flatMap(({ columns }) => columns.flatMap(({ meta_data: chunk }) => chunk ?? []));
  const obstacles = chunks.flatMap(({ path_in_schema: [name], encodings, codec }) =>
    [...encodings, codec].filter((way) => UNREAD.has(way)).map((way) => [name, way] as const),
  );
  return { fields, obstacles: new Map(obstacles) };
}

function readingOf(part: Part, { fields, obstacles }: Footer, columns: readonly FileColumn[]): Reading {
  const { key } = part.file.object;
  const schema: string[] = [];
  const read = columns.map((column) => fields[part.indexOf(column) ?? -1]);
  const values = columns.map(({ name, type }, index) => {
    const field = read[index];
    const refuse: Refuse = (finding) => {
      throw refusal(`column ${name} of ${fileName(key)}, which ${finding}`, { key, column: name });
    };
    if (!field || (field.kind === 'leaf' && field.meaning.kind === 'null')) return 'NULL';
    const isAmbiguous = fields.some((other) => other !== field && sameName(other.name, field.name));
    if (isAmbiguous || sameName(field.name, '_metadata')) refuse('has a name that Spark takes for another');
    if (obstacles.has(field.name)) refuse(`is stored as ${obstacles.get(field.name)}`);
    schema.push(`${identifier(field.name)} ${schemaOf(field, refuse)}`);
    return valueOf(field, identifier(field.name), type, refuse);
  });
  return { schema, values, sizes: read.map((field) => field && sizeOfField(field)) };
}

function sizeOf({ name, type }: FileColumn, index: number, readings: readonly Reading[]): DecimalSize | undefined {
  if (!isDecimal(type)) return undefined;
  const { precision, scale } = readings
    .flatMap(({ sizes }) => sizes[index] ?? [])
    .reduce(widerSize, { precision: 1, scale: 0 });
  if (scale >= MAX_DIGITS) throw tooManyDigits(`Column ${name}`);
  // A value that then does not fit fails the query.
  return { precision: Math.min(precision, MAX_DIGITS), scale };
}

/** A SELECT of `run`, `place` and the columns. */
export async function stageParquet(
  statement: SparkStatement,
  parts: readonly Part[],
  columns: readonly FileColumn[],
): Promise<Pick<StagedScan, 'sql' | 'sizes'>> {
  const { session, signal, warn } = statement.workspace.context;
  const context = { limits: session.limits, signal, warn };
  const filled = parts.filter(({ file }) => file.layout.rows > 0);
  const readings = await mapInOrder(parts, async (part) => readingOf(part, await footerOf(part, context), columns));
  const groups = new Map<string, { reading: Reading; lobs: Map<number, Lob> }>();
  for (const { run, file } of filled) {
    const reading = readings[run]!;
    const id = JSON.stringify(reading);
    const group = groups.get(id) ?? { reading, lobs: new Map() };
    groups.set(id, group);
    group.lobs.set(run, file.object.lob);
  }
  if (groups.size > MOST_SCHEMAS) throw refusal(`Parquet of more than ${MOST_SCHEMAS} schemas in one table`);

  const sizes = columns.map((column, index) => sizeOf(column, index, readings));
  const listOf = (values: readonly string[]): string[] =>
    columns.map(
      ({ type }, index) => `CAST(${values[index] ?? 'NULL'} AS ${typeName(type, sizes[index])}) AS v${index}`,
    );
  const selects: string[] = [];
  for (const { reading, lobs } of groups.values()) {
    const source = {
      format: 'parquet',
      // A count of rows needs no column, but Spark needs a schema.
      schema: reading.schema.join(', ') || 's3rows_none INT',
      options: { datetimeRebaseMode: 'CORRECTED', int96RebaseMode: 'CORRECTED' },
      columns: ['_metadata.row_index AS place', ...listOf(reading.values)],
    };
    selects.push(await statement.files.select(lobs, source));
  }
  const none = `SELECT ${['0 AS run, 0 AS place', ...listOf([])].join(', ')} WHERE false`;
  return { sql: selects.join(' UNION ALL ') || none, sizes };
}
