// Looks into the objects of a path: their layouts, and the pass that proves their types.
import type { Lob } from '../../core/lob.js';
import type { LayoutOptions } from '../../tables/format.js';
import { fileName, sentence } from '../../tables/input/file-name.js';
import type { Profile } from '../../tables/infer/index.js';
import { asOurError, diskFull } from '../failure.js';
import { Gate } from '../gate.js';
import { inOrder, mapInOrder } from '../in-order.js';
import { FEW_OBJECTS, isSmall } from '../read/sizes.js';
import type { Workspace } from '../workspace.js';
import { PathFile, type Wants } from './file.js';
import { modelOf, type Model } from './guess.js';
import { PathObject } from './object.js';
import type { Read } from './options.js';
import { agreedRowPaths, mixedRowsWarning, sampledRowPath } from './row-paths.js';

/** So many fetched bytes are kept, in case an object has to be read again. */
const KEPT_BYTES = 64 * 1024 * 1024;

/** The objects of some megabytes that are in memory at once. */
const WHOLE_AT_ONCE = 6;

/** What a statement asks of the objects. */
export interface Demand {
  readonly wants: Wants;
  /** Whether an object's rows are wanted, besides its types. */
  keepsRows(key: string): boolean;
}

/** Looks into a file again, with its rows at another path. */
type Reread = (file: PathFile, rows: string) => Promise<PathFile[]>;

export class PathReading {
  readonly objects: readonly PathObject[];
  readonly #whole = new Gate(WHOLE_AT_ONCE);
  #room = KEPT_BYTES;
  #first: Promise<Profile[]> | undefined;
  #model: Promise<Model> | undefined;
  #usual: Promise<Profile | undefined> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly read: Read,
    lobs: readonly Lob[],
    headsOnly = false,
  ) {
    const company = { count: lobs.length, toTheEnd: !headsOnly && read.sample === undefined };
    this.objects = lobs.map((lob) => new PathObject(workspace, lob, company));
    workspace.defer(() => this.objects.forEach((object) => object.release()));
  }

  /** The tables of all the objects, each with the types of the wanted columns proved. */
  async proveAll(demand: Demand): Promise<PathFile[]> {
    const prove = async (object: PathObject): Promise<PathFile[]> =>
      (await this.#provePresumed(object, demand)) ?? this.#prove(await this.filesOf(object), demand);
    // Stored rows are seldom read again, so their bytes are kept only if those of all the objects can be.
    const keepsAll = this.objects.reduce((sum, { size }) => sum + size, 0) <= KEPT_BYTES;
    const work = async (object: PathObject): Promise<PathFile[]> => {
      const own = await this.holding(object, () => prove(object));
      if (!keepsAll && own.every(({ hasRows }) => hasRows)) this.#release(object);
      return own;
    };
    const files = (await mapInOrder(this.objects, work)).flat();
    return this.#agree(files, async ({ object }, rows) =>
      this.#prove(await this.filesOf(object, { ...this.read.layout, rows }), demand),
    );
  }

  /** The tables of all the objects, each with the evidence of its own head. */
  async heads(): Promise<PathFile[]> {
    const request = { options: this.read.layout, extent: 'head' } as const;
    const filesOf = async (object: PathObject): Promise<PathFile[]> => {
      const profiles = await object.profiles(request).finally(() => object.release());
      return profiles.map((profile) => new PathFile(object, this.read, profile));
    };
    return (await mapInOrder(this.objects, filesOf)).flat();
  }

  /** Proves more columns of files that have been read. */
  async proveMore(files: readonly PathFile[], demand: Demand): Promise<void> {
    await mapInOrder(files, (file) => this.holding(file.object, () => this.#prove([file], demand)));
  }

  /** The tables that hold the first rows, and the objects after them. */
  async sample(rows: number): Promise<{ files: PathFile[]; later: PathObject[] }> {
    const files: PathFile[] = [];
    let missing = rows;
    let count = 0;
    const opened = async (object: PathObject): Promise<PathObject> => {
      if (object.cache === 'bypass') await object.prefetch();
      return object;
    };
    for await (const object of inOrder(this.objects, opened, { cautious: true })) {
      const own = await this.holding(object, () => this.#sampleOf(object, missing));
      files.push(...own);
      missing -= own.reduce((sum, { layout }) => sum + layout.rows, 0);
      count++;
      if (missing <= 0) break;
    }
    const agreed = await this.#agree(files, ({ object }, path) => this.#sampleOf(object, rows, path));
    return { files: agreed, later: this.objects.slice(count) };
  }

  /** The tables of an object that comes after a sample, with the sample's kind of row. */
  async filesAfter(sample: readonly PathFile[], object: PathObject): Promise<PathFile[]> {
    const files = await this.holding(object, () => this.filesOf(object));
    const [file] = files;
    if (!file?.layout.rowPath || this.read.layout.rows !== undefined) return files;
    const layouts = sample.map(({ layout }) => layout);
    const reread: Reread = (_, rows) => this.filesOf(object, { ...this.read.layout, rows });
    return this.#withRows(file, sampledRowPath(layouts, file.layout), reread);
  }

  /** An object's tables, from its head. Among many objects, one that starts as the first does takes over its layout. */
  async filesOf(object: PathObject, options: LayoutOptions = this.read.layout): Promise<PathFile[]> {
    const isUsual = options === this.read.layout;
    const request = { options, extent: 'head', ...(!isUsual && { rowsOfOthers: true }) } as const;
    let profiles: Promise<Profile[]>;
    if (isUsual && object === this.objects[0]) profiles = this.#firstProfiles();
    else profiles = object.profiles(request, isUsual && this.objects.length > FEW_OBJECTS ? this.#like() : undefined);
    return (await profiles).map((profile) => new PathFile(object, this.read, profile, request));
  }

  /** Works on an object within the memory that its bytes may take. */
  async holding<Result>(object: PathObject, work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.workspace.context;
    const isBulky = object.isFetchedWhole && !isSmall(object.lob);
    const before = object.heldBytes;
    try {
      return await object.use(() => (isBulky ? this.#whole.pass(signal, work) : work()));
    } finally {
      const more = object.heldBytes - before;
      if (more <= this.#room) this.#room -= more;
      else object.release();
    }
  }

  #release(object: PathObject): void {
    this.#room += object.heldBytes;
    object.release();
  }

  #firstProfiles(): Promise<Profile[]> {
    return (this.#first ??= this.objects[0]!.profiles({ options: this.read.layout, extent: 'head' }));
  }

  /** A fault of the first object is told in its own turn. */
  async #like(): Promise<Profile | undefined> {
    const [first] = await this.#firstProfiles().catch(() => []);
    return first?.stated ? undefined : first;
  }

  /** The layout of every object that starts as the first does, if their format lets them take it over in silence. */
  async #usualLayout(): Promise<Profile | undefined> {
    const like = await this.#like();
    if (!like?.splittable || like.warnings.length > 0) return undefined;
    const request = { options: this.read.layout, extent: 'head' } as const;
    const first = this.objects[0]!;
    const [taken] = await first.use(() => first.profiles(request, Promise.resolve(like))).catch(() => []);
    return taken?.rows === 0 && !taken.complete ? taken : undefined;
  }

  /** Among many small objects, one job both confirms the usual layout and reads the rows. It gives nothing for another. */
  async #provePresumed(object: PathObject, demand: Demand): Promise<PathFile[] | undefined> {
    const isOneOfMany = this.objects.length > FEW_OBJECTS && object !== this.objects[0];
    if (!isOneOfMany || !object.isFetchedWhole || object.cache !== 'bypass') return undefined;
    const [usual] = await Promise.all([(this.#usual ??= this.#usualLayout()), object.prefetch()]);
    if (!usual) return undefined;
    const file = new PathFile(object, this.read, { ...usual, key: object.lob.source.key });
    file.isPresumed = true;
    await this.#prove([file], demand);
    return file.isPresumed ? undefined : [file];
  }

  async #prove(files: PathFile[], { wants, keepsRows }: Demand): Promise<PathFile[]> {
    const model = await (this.#model ??= this.#like().then(modelOf));
    for (const file of files) {
      const { lob, key } = file.object;
      try {
        await file.prove(wants, model, keepsRows(key) && !lob.source.confidential);
      } catch (error) {
        // The rows may still fit in memory.
        if (asOurError(error).code !== 'disk_full') throw error;
        this.workspace.context.warn({ code: 'disk_full', detail: diskFull().message });
        await file.prove(wants, model, false);
      }
    }
    return files;
  }

  /** `rows` is the path of the other files' rows. */
  async #sampleOf(object: PathObject, extent: number, rows?: string): Promise<PathFile[]> {
    const { layout } = this.read;
    const asked = rows === undefined ? { options: layout } : { options: { ...layout, rows }, rowsOfOthers: true };
    const profiles = await object.profiles({ ...asked, extent });
    return profiles.map((profile) => new PathFile(object, this.read, { ...profile, complete: true }));
  }

  /** The files, all with one kind of row. */
  async #agree(files: PathFile[], reread: Reread): Promise<PathFile[]> {
    if (this.read.layout.rows !== undefined) return files;
    const paths = agreedRowPaths(files.map(({ layout }) => layout));
    const agreed = (await mapInOrder(files, (file) => this.#withRows(file, paths.get(file.layout), reread))).flat();
    const warning = mixedRowsWarning(agreed.map(({ layout }) => layout));
    if (warning) this.workspace.context.warn(warning);
    return agreed;
  }

  /** A file is read at its neighbours' path of rows, where that is not its own. */
  async #withRows(file: PathFile, rows: string | undefined, reread: Reread): Promise<PathFile[]> {
    const { object } = file;
    if (rows === undefined) return [file];
    const others = await this.holding(object, () => reread(file, rows));
    if (others.some((other) => other.layout.spec && other.layout.rows > 0)) return others;
    const detail = `${fileName(object.key)} gives no rows: it has none at ${rows}, where the other files have theirs.`;
    this.workspace.context.warn({ code: 'row_path', detail: sentence(detail) });
    return [];
  }
}
