// What one scan of a path asks of each of its files.
import { quoted, type Warning } from '../../core/errors.js';
import type { Condition } from '../../tables/format.js';
import { unionOf } from '../../tables/infer/union.js';
import { fileName, sentence } from '../../tables/input/file-name.js';
import type { ColumnSpec } from '../../tables/specs.js';
import { inOrder } from '../in-order.js';
import type { PathColumn } from './columns.js';
import type { PathFile } from './file.js';
import { declaredTyping } from './guess.js';
import type { Asked } from './pass.js';
import type { PathTable } from './table.js';

export interface Selection {
  readonly file: PathFile;
  readonly columns: readonly Asked[];
  readonly conditions: readonly Condition[];
  /** A column's index in the file's layout, if the file has it. */
  indexOf(column: PathColumn): number | undefined;
}

type FileColumn = PathColumn & { readonly source: 'file' };

export function lateColumnsWarning(key: string, columns: readonly ColumnSpec[]): Warning {
  const names = columns.slice(0, 10).map(({ name }) => quoted(name));
  const detail = `${fileName(key)} has ${names.join(', ')} only after the sample, so the result lacks that. Raise sample, or leave it out.`;
  return { code: 'late_column', detail: sentence(detail) };
}

/** Chooses the columns to read: those that are used, those that must be checked, and those that are stored already. */
export class Selector {
  readonly #columns: readonly FileColumn[];

  constructor(
    private readonly table: PathTable,
    used: readonly PathColumn[],
    private readonly conditions: readonly Condition[],
    private readonly warn: (warning: Warning) => void,
  ) {
    const { read, files } = table;
    const wasRead = (column: PathColumn): boolean =>
      files.some(({ extract }) => extract) && table.isNamed(column) && table.isProved(column);
    const chosen = new Set(used);
    this.#columns = table.columns
      .filter((column) => column.source === 'file')
      .filter(
        (column) =>
          chosen.has(column) || read.errors !== undefined || declaredTyping(read, column.name) || wasRead(column),
      );
  }

  /** In the order of the keys. The objects after a sample are looked into only as their turn comes. */
  async *selections(cautious: boolean): AsyncGenerator<Selection> {
    const { table } = this;
    for (const [number, file] of table.files.entries()) {
      if (file.layout.spec && table.wantsRowsOf(file.object))
        yield this.#select(file, number, ({ merged }) => merged.indexes.get(number));
    }
    const { reading } = table;
    const later = table.later.filter((object) => table.wantsRowsOf(object));
    const opened = inOrder(later, (object) => reading.filesAfter(table.files, object), { cautious });
    for await (const files of opened) for (const file of files) if (file.layout.spec) yield this.#selectLater(file);
  }

  #select(file: PathFile, number: number | undefined, indexIn: (column: FileColumn) => number | undefined): Selection {
    const indexOf = (column: PathColumn | undefined): number | undefined =>
      column?.source === 'file' ? indexIn(column) : undefined;
    const columns = this.#columns.flatMap((column): Asked[] => {
      const index = indexIn(column);
      const given = file.layout.stated && declaredTyping(this.table.read, column.name) && { isGiven: true };
      const typing = { ...column.merged.typingIn(number), ...given };
      return index === undefined ? [] : [{ index, typing, guessed: false }];
    });
    // Only a format that states its types keeps the statistics by which rows can be skipped.
    const conditions = (file.layout.stated ? this.conditions : []).flatMap((condition) => {
      const own = indexOf(this.table.columns[condition.column]);
      const column = columns.findIndex(({ index }) => index === own);
      return column < 0 ? [] : [{ ...condition, column }];
    });
    return { file, columns, conditions, indexOf };
  }

  #selectLater(file: PathFile): Selection {
    const known = this.table.columns.filter((column) => column.source === 'file');
    const own = file.layout.spec?.columns ?? [];
    const names = known.map(({ merged }) => {
      const [[number, index] = [0, 0]] = merged.indexes;
      return this.table.files[number]!.layout.spec!.columns[index]!;
    });
    const union = unionOf([names, own]);
    const late = union.slice(known.length).map(({ indexes }) => own[indexes.get(1)!]!);
    if (late.length > 0) this.warn(lateColumnsWarning(file.object.key, late));
    const indexes = new Map(known.map((column, at) => [column, union[at]?.indexes.get(1)]));
    return this.#select(file, undefined, (column) => indexes.get(column));
  }
}
