// The files of a path, as objects that are read by lines.
import { Lob } from '../../../core/lob.js';
import { cellText } from '../../../tables/cells/cell.js';
import { LineFeed } from '../../../tables/text/line-feed.js';
import { sameName } from '../../../sql/schema.js';
import { regexFor } from '../../../dialects/spark/text.js';
import type { Layout } from '../../../tables/format.js';
import type { Evidence } from '../../../tables/infer/evidence.js';
import type { Typing } from '../../../tables/infer/merge.js';
import { fileName } from '../../../tables/input/file-name.js';
import { ABSENT_PATH, columnPath } from '../../../tables/json/columns.js';
import { isNamedAsLines } from '../../../tables/json/lines.js';
import type { ColumnSpec, JsonSpec, PathColumn as JsonColumn, ReadContext, TextSpec } from '../../../tables/specs.js';
import type { TextLayout } from '../../../tables/text/layouts.js';
import { resumeTable } from '../../../tables/text/table.js';
import type { PathColumn } from '../../paths/columns.js';
import type { PathFile } from '../../paths/file.js';
import { declaredTyping } from '../../paths/guess.js';
import type { PathTable } from '../../paths/table.js';
import { refusal } from '../errors.js';
import { DelimitedObject, type DelimitedSource } from '../lines/delimited.js';
import type { JsonField } from '../lines/json-shape.js';
import { JsonObject } from '../lines/json.js';
import type { LineColumn, LineObject, Sizes } from '../lines/object.js';

export type FileColumn = PathColumn & { readonly source: 'file' };

/** A file of a table. */
export interface Part {
  readonly run: number;
  readonly file: PathFile;
  /** Its index among the table's files, unless it comes after a sample. */
  readonly number?: number;
  /** A column's index in the file's layout, if the file has it. */
  indexOf(column: FileColumn): number | undefined;
}

const evidenceOf = ({ files }: PathTable, { merged }: FileColumn): Evidence[] =>
  [...merged.indexes].flatMap(([file, index]) => files[file]?.profile.evidence[index] ?? []);

/** For text that no value has proved to be text: the values that leave it as it is. */
function unsettledText(table: PathTable, column: FileColumn): string | undefined {
  const evidence = evidenceOf(table, column);
  const isMixed = column.warnings.some(({ code }) => code === 'mixed_column');
  if (column.type !== 'string' || isMixed || evidence.some(({ kinds }) => kinds.text ?? kinds.code)) return undefined;
  const markers = new Set(evidence.flatMap((each) => each.markers ?? []));
  const hasFlags = evidence.some(({ kinds }) => kinds.booleanOrCode);
  return [...[...markers].sort().map(regexFor), hasFlags ? '(?i:no|y|n)' : '(?!)'].join('|');
}

/** How a table's columns are read from each of its files. */
export class LineReading {
  readonly #described: readonly Omit<LineColumn, 'spec'>[];
  /** For each column, its reading in the files that show none, if all the others agree. */
  readonly #readings: readonly Typing['reading'][];

  constructor(
    private readonly table: PathTable,
    readonly columns: readonly FileColumn[],
  ) {
    const { read, files } = table;
    this.#described = columns.map((column) => {
      const guessed = read.sample === undefined && !declaredTyping(read, column.name);
      return { guessed, only: guessed ? unsettledText(table, column) : undefined, leaves: column.leaves };
    });
    this.#readings = columns.map(({ merged }) => {
      const readings = new Set(files.flatMap((_, number) => merged.typingIn(number).reading ?? []));
      return readings.size === 1 ? [...readings][0] : undefined;
    });
  }

  /** The room of the decimals that have been seen. */
  get sizes(): Sizes {
    return this.columns.map(({ type, merged }) => {
      const isAsSeen = type === 'bigdecimal' ? merged.typingIn().format === undefined : merged.size?.scale === 0;
      return type.startsWith('big') && isAsSeen ? merged.size : undefined;
    });
  }

  /** It throws for a file that Spark cannot read by lines. */
  async objectOf(part: Part, context: ReadContext): Promise<LineObject> {
    const { layout, object } = part.file;
    if (layout.spec?.kind === 'text') return this.#text(part, context);
    if (layout.spec?.kind === 'json') return this.#json(part);
    const advice = layout.format === 'xml' ? 'Use XMLTABLE, or the engine duckdb.' : undefined;
    throw refusal(`READ of the format ${layout.format}, as in ${fileName(object.key)}`, { key: object.key }, advice);
  }

  /** The columns as a file has them, and after them that of the option `errors`. */
  #columnsIn({ number }: Part, placed: (column: FileColumn) => Partial<ColumnSpec>): LineColumn[] {
    const columns = this.columns.map((column, index): LineColumn => {
      const typing = column.merged.typingIn(number);
      const spec = {
        name: column.name,
        ...placed(column),
        ...typing,
        reading: typing.reading ?? this.#readings[index],
      };
      return { guessed: false, ...this.#described[index], spec };
    });
    const { errors } = this.table.read;
    if (errors !== undefined) columns.push({ spec: { name: errors, type: 'json', errors: true }, guessed: false });
    return columns;
  }

  async #text(part: Part, context: ReadContext): Promise<LineObject> {
    const { run, file } = part;
    const { spec: own, opening, complete } = file.layout as unknown as TextLayout & { spec: TextSpec };
    const absent = { position: 0 } as Partial<ColumnSpec>;
    const columns = this.#columnsIn(part, (column) => own.columns[part.indexOf(column) ?? -1] ?? absent);
    const spec = { ...own, columns: columns.map((column) => column.spec) };
    const source = {
      run,
      lob: file.object.lob,
      spec,
      columns,
      nulls: this.table.read.layout.nulls,
      mayWiden: !complete,
    };
    const open: DelimitedSource['open'] = (feed, within) => resumeTable(feed, spec, opening, true, within);
    const table = await resumeTable(
      new LineFeed(Lob.of('', file.object.key), undefined, context),
      spec,
      opening,
      false,
      context,
    );
    const { line = 0, cells = [] } = opening.header ?? {};
    const headerEnd = line + cells.map(cellText).join('').split('\n').length - 1;
    return DelimitedObject.of({ ...source, open }, table, Math.max(headerEnd, spec.skip ?? 0));
  }

  /** A member that a file's head lacks is looked for where the other files have it. */
  jsonColumn(part: Part, column: FileColumn): JsonColumn {
    const own = part.file.layout.spec?.columns[part.indexOf(column) ?? -1];
    const [[number, index] = [0, 0]] = column.merged.indexes;
    const other = this.table.files[number]?.layout.spec;
    return (
      own ??
      (other?.kind === 'json'
        ? other.columns[index]!
        : ({ name: column.name, type: 'string', path: ABSENT_PATH } as JsonColumn))
    );
  }

  #json(part: Part): LineObject {
    const { run, file } = part;
    const { key, lob } = file.object;
    const layout = file.layout as unknown as Layout<JsonSpec> & { spec: JsonSpec };
    const isLines = layout.splittable || isNamedAsLines(key) || (layout.rowPath?.sure && layout.rows > 1);
    if (layout.spec.path !== '$' || !isLines)
      throw refusal(
        `READ of ${fileName(key)}, which is JSON and not JSON Lines`,
        { key },
        'Use JSONTABLE, or the engine duckdb.',
      );
    const fields = this.table.columns.flatMap((column): JsonField[] => {
      if (column.source !== 'file') return [];
      const found = this.jsonColumn(part, column);
      if (found.path === ABSENT_PATH) return [];
      const { steps } = columnPath(found);
      const names = steps.flatMap((step) => (step.kind === 'member' ? step.names : []));
      if (names.length === 0 || names.length !== steps.length)
        throw refusal(`READ of ${fileName(key)}, whose rows are not objects`, { key });
      const index = this.columns.findIndex(({ name }) => sameName(name, column.name));
      return [{ names, isNested: column.type === 'json', column: index < 0 ? undefined : index }];
    });
    const columns = this.#columnsIn(part, (column) => this.jsonColumn(part, column));
    const spec = { ...layout.spec, columns: columns.map((column) => column.spec) };
    return new JsonObject({ run, lob, layout, spec, columns, fields });
  }
}

/** The columns whose values are checked: those that the statement names, or that READ's options bear on. */
export function checkedColumns(table: PathTable, used: ReadonlySet<PathColumn> = new Set()): FileColumn[] {
  const { read } = table;
  const isChecked = (column: FileColumn): boolean =>
    used.has(column) ||
    table.isNamed(column) ||
    read.errors !== undefined ||
    declaredTyping(read, column.name) !== undefined;
  return table.columns.filter((column) => column.source === 'file').filter(isChecked);
}
