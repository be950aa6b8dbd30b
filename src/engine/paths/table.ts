// A path as a table: its objects, pruned by the statement's conditions, and the columns that their rows call for.
import type { Lob } from '../../core/lob.js';
import { remembered } from '../../core/remembered.js';
import { sameName } from '../../sql/schema.js';
import { looseName } from '../../tables/grid/header.js';
import type { Workspace } from '../workspace.js';
import { columnsOf, type PathColumn } from './columns.js';
import type { PathFile, Wants } from './file.js';
import { needsNeighbours } from './guess.js';
import { keyOf, listPath, type FolderPruner, type Listing } from './listing.js';
import type { PathObject } from './object.js';
import type { Read } from './options.js';
import { partitionsOf, type Partition } from './partitions.js';
import type { KeyColumn, Pruner } from './pruning.js';
import { PathReading, type Demand } from './reading.js';

/**
 * Holds the rows of a table's files against the types of its named columns, somewhere else than in this process.
 * It gives the files with what it has learned of them, or undefined once the types stand.
 */
export type Prover = (table: PathTable) => Promise<readonly PathFile[] | undefined>;

export interface TableRequest {
  readonly read: Read;
  /** In capitals, the words that may name a column; undefined when all may be used. */
  readonly names?: ReadonlySet<string>;
  readonly pruner?: Pruner;
  /** Only the columns are wanted. */
  readonly describes: boolean;
  /** With it, only the heads of the objects are read here. */
  readonly prover?: Prover;
}

const KEY: KeyColumn = { name: '_key', type: 'string', hidden: true, valueOf: (key) => key };

const everything: Wants = () => true;

/** A second column of one name is `name_2`, but its file knows it as `name`. */
function wantsOf(names: Iterable<string>): Wants {
  const wanted = new Set([...names].flatMap((name) => [looseName(name), looseName(name.replace(/(?:_\d+)+$/, ''))]));
  return remembered((name) => wanted.has(looseName(name)));
}

const hasColumn = ({ layout }: PathFile, name: string): boolean =>
  layout.spec?.columns.some((column) => sameName(column.name.trim(), name)) ?? false;

export class PathTable {
  columns: readonly PathColumn[] = [];
  /** The tables that the columns come from. */
  files: readonly PathFile[] = [];
  /** The objects after those that `sample` has looked into. */
  later: readonly PathObject[] = [];
  listing!: Listing;
  reading!: PathReading;
  readonly read: Read;
  #partitions: readonly Partition[] = [];
  /** The keys that count for the types, and those of them whose rows are wanted. */
  #kept: ReadonlySet<string> = new Set();
  #wanted: ReadonlySet<string> = new Set();
  /** The names that turned out to mean a column of the files, and not what their keys give. */
  readonly #shadowed = new Set<string>();
  #wants: Wants;

  private constructor(
    private readonly workspace: Workspace,
    private readonly request: TableRequest,
  ) {
    this.read = request.read;
    this.#wants = request.names ? wantsOf(request.names) : everything;
  }

  static async open(workspace: Workspace, request: TableRequest): Promise<PathTable> {
    const table = new PathTable(workspace, request);
    do await table.#resolve();
    while (table.#findsShadowed());
    await table.#merge();
    return table;
  }

  /** The objects that partitions rule out, and those that `_key` does. */
  get skipped(): { pruned: number; spared: number } {
    const keys = this.listing.lobs.map(keyOf);
    const kept = keys.filter((key) => this.#kept.has(key));
    return { pruned: keys.length - kept.length, spared: kept.filter((key) => !this.#wanted.has(key)).length };
  }

  wantsRowsOf({ key }: PathObject): boolean {
    return this.#wanted.has(key);
  }

  /** Whether the statement names a column, or may use it through `*`. */
  isNamed({ name }: Pick<PathColumn, 'name'>): boolean {
    return this.#wants(name);
  }

  isProved(column: PathColumn): boolean {
    if (column.source !== 'file' || this.#kept.size === 0) return true;
    if (this.#prover && this.isNamed(column)) return true;
    return [...column.merged.indexes].every(([file, index]) => this.files[file]!.isProved(index));
  }

  /** Reads every column, for a statement that turns out to use one that it does not name. */
  async proveEverything(): Promise<void> {
    this.#wants = everything;
    if (!this.#prover) await this.reading.proveMore(this.files, this.#demand());
    await this.#merge();
  }

  get #prover(): Prover | undefined {
    return this.read.sample === undefined && this.#kept.size > 0 ? this.request.prover : undefined;
  }

  #demand(): Demand {
    return { wants: this.#wants, keepsRows: (key) => !this.request.describes && this.#wanted.has(key) };
  }

  /** Whether `*` has the partition columns, whose names then win over the files' own. */
  #showsPartitions(kind = this.listing.kind): boolean {
    return this.read.partitions ?? kind === 'folder';
  }

  #keyColumns(partitions: readonly Partition[], kind: Listing['kind']): KeyColumn[] {
    const usable = partitions.filter(({ name }) => !this.#shadowed.has(name));
    return usable.map((partition) => ({ ...partition, hidden: !this.#showsPartitions(kind) }));
  }

  /** A folder is judged only by the columns that all its siblings have. One is always kept, to tell the columns. */
  #folderPruner(pruner: Pruner, judged: Partition[]): FolderPruner {
    return async (all, kind) => {
      const folders = all.filter((folder) => /=[^/]*\/$/.test(folder));
      const partitions = partitionsOf(folders, this.read, this.workspace.context.session.limits);
      const common = partitions.filter(({ valueOf }) => folders.every((folder) => valueOf(folder) !== undefined));
      judged.push(...common.filter(({ name }) => pruner.tests(name)));
      const kept = await pruner.kept(folders, this.#keyColumns(common, kind));
      const ruledOut = new Set(folders.filter((folder) => !kept.has(folder)).slice(kept.size === 0 ? 1 : 0));
      return all.filter((folder) => !ruledOut.has(folder));
    };
  }

  /** Some siblings may give a column another type than all the folders do, and a condition another meaning. */
  async #list(pruner?: Pruner): Promise<void> {
    const { context } = this.workspace;
    const judged: Partition[] = [];
    this.listing = await listPath(this.read, context, pruner && this.#folderPruner(pruner, judged));
    const { lobs, unlisted } = this.listing;
    this.#partitions = partitionsOf([...lobs.map(keyOf), ...unlisted], this.read, context.session.limits);
    const hasKeptType = ({ name, type }: Partition): boolean =>
      this.#partitions.some((partition) => sameName(partition.name, name) && partition.type === type);
    if (unlisted.length > 0 && !judged.every(hasKeptType)) await this.#list();
  }

  async #resolve(): Promise<void> {
    const { workspace, read } = this;
    const { pruner } = this.request;
    await this.#list(pruner);
    const { listing } = this;
    const keys = listing.lobs.map(keyOf);
    this.#kept = this.#wanted = new Set(keys);
    if (pruner && listing.kind !== 'object') {
      const columns = this.#keyColumns(this.#partitions, listing.kind);
      this.#kept = this.#wanted = await pruner.kept(keys, columns);
      if (pruner.tests(KEY.name) && !this.#shadowed.has(KEY.name))
        this.#wanted = await pruner.kept([...this.#kept], [...columns, KEY]);
    }
    const lobs = listing.lobs.filter((lob) => this.#kept.has(keyOf(lob)));
    if (lobs.length === 0) return this.#borrowColumns(listing.lobs);
    this.reading = new PathReading(workspace, read, lobs, this.#prover !== undefined);
    if (this.#prover) this.files = await this.reading.heads();
    else if (read.sample === undefined) this.files = await this.reading.proveAll(this.#demand());
    else ({ files: this.files, later: this.later } = await this.reading.sample(read.sample));
    if (!this.files.some(({ layout }) => layout.spec) && lobs.length < keys.length)
      await this.#borrowColumns(listing.lobs);
  }

  /** With no object left, the columns are those of the head of the first that can be read. */
  async #borrowColumns(lobs: readonly Lob[]): Promise<void> {
    this.#kept = this.#wanted = new Set();
    const failures: unknown[] = [];
    for (const lob of lobs) {
      this.reading = new PathReading(this.workspace, { ...this.read, sample: 1 }, [lob]);
      this.files = await this.reading.filesOf(this.reading.objects[0]!).catch((error: unknown) => {
        if (failures.push(error) > 16) throw failures[0];
        return [];
      });
      if (this.files.some(({ layout }) => layout.spec)) return;
    }
    if (failures.length > 0) throw failures[0];
  }

  /** A file's own column wins over a hidden one, so what was pruned by that name has to be read after all. */
  #findsShadowed(): boolean {
    const { pruner } = this.request;
    const { pruned, spared } = this.skipped;
    if (!pruner || pruned + spared + this.listing.unlisted.length === 0) return false;
    const hidden = [KEY, ...(this.#showsPartitions() ? [] : this.#partitions)].map(({ name }) => name);
    const tested = hidden.filter((name) => pruner.tests(name) && !this.#shadowed.has(name));
    const shadowed = tested.filter((name) => this.files.some((file) => hasColumn(file, name)));
    for (const name of shadowed) this.#shadowed.add(name);
    return shadowed.length > 0;
  }

  async #merge(): Promise<void> {
    for (let files: readonly PathFile[] | undefined = this.files; files; files = await this.#prover?.(this)) {
      const sources = { files, partitions: this.#partitions, showsPartitions: this.#showsPartitions() };
      this.files = files;
      this.columns = columnsOf(sources, this.read, this.workspace.context.session.limits);
    }
    if (this.#wants === everything || this.columns.every((column) => this.isProved(column))) return;
    const profiles = this.files.map(({ profile }) => profile);
    const isInDoubt = (column: PathColumn): boolean =>
      column.source === 'file' &&
      [...column.merged.indexes].some(([file, index]) => needsNeighbours(profiles[file]!.evidence[index]!));
    const named = this.columns.filter((column) => this.isNamed(column));
    if (named.some((column) => !this.isProved(column) || isInDoubt(column))) await this.proveEverything();
  }
}
