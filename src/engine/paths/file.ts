// One table of an object, and the columns of it that have been read. The cache keeps those, and adds to them.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch } from '../../core/types.js';
import type { Condition } from '../../tables/format.js';
import { ColumnSurvey, type Evidence } from '../../tables/infer/evidence.js';
import type { Profile, ProfileRequest } from '../../tables/infer/index.js';
import { surroundingsOf, type Typing } from '../../tables/infer/merge.js';
import type { ColumnSpec } from '../../tables/specs.js';
import { isQuiet, type Outcome, type Sink } from '../read/protocol.js';
import type { Entry, EntryRequest } from '../workspace.js';
import { fits } from './fit.js';
import { declaredTyping, guessTyping, needsNeighbours, type Model } from './guess.js';
import type { PathObject } from './object.js';
import type { Read } from './options.js';
import { runPass, taskMaker, type Asked, type Pass } from './pass.js';

/** A pass, with the layout that its columns belong to when that is not the one from the head. Plain JSON. */
export interface Extract extends Pass {
  readonly revised?: Profile;
}

/** Whether a query may use a column of this name. */
export type Wants = (name: string) => boolean;

export interface RowRequest {
  readonly columns: readonly Asked[];
  readonly conditions: readonly Condition[];
  readonly rows?: number;
  /** The answer depends on which rows are read, so a cached table that has more will not do. */
  readonly exactly: boolean;
}

const columnsOf = ({ spec }: Profile): readonly ColumnSpec[] => spec?.columns ?? [];

function withColumns(profile: Profile, added: readonly ColumnSpec[], read: Read): Profile {
  const blank = added.map(() => new ColumnSurvey(read.layout.nulls).evidence);
  const spec = profile.spec && { ...profile.spec, columns: [...profile.spec.columns, ...added] };
  return { ...profile, spec, evidence: [...profile.evidence, ...blank] };
}

/** Removes the files of the splits that were read again. */
function removeOthers(folder: string, { pieces }: Pass): void {
  const kept = new Set(pieces.flatMap(({ segments }) => segments.map(({ file }) => file)));
  for (const file of readdirSync(folder)) if (!kept.has(file)) rmSync(join(folder, file));
}

export class PathFile {
  /** The latest read. */
  extract: Entry<Extract> | undefined;
  /** Whether its rows were kept. */
  hasRows = false;
  #proved = new Map<number, Evidence>();
  /** Its layout is another object's, and the first pass has to confirm it. */
  isPresumed = false;

  constructor(
    readonly object: PathObject,
    private readonly read: Read,
    /** The layout that a pass starts from. */
    private readonly first: Profile,
    /** How that layout was asked for. */
    private readonly asked: Pick<ProfileRequest, 'options' | 'rowsOfOthers'> = { options: read.layout },
  ) {}

  get layout(): Profile {
    return this.extract?.meta.revised ?? this.first;
  }

  /** The layout with the evidence of all the rows, for the columns that have it. */
  get profile(): Profile {
    const { layout } = this;
    if (this.#proved.size === 0) return layout;
    return { ...layout, evidence: layout.evidence.map((evidence, index) => this.#proved.get(index) ?? evidence) };
  }

  /** Whether no row that is still unread could change a column's type. */
  isProved(index: number): boolean {
    return this.#proved.has(index) || !this.#isGuessed(this.layout, index);
  }

  /** Reads the wanted columns in one pass, which proves their types. */
  async prove(wants: Wants, model: Model, keepsRows: boolean): Promise<void> {
    if (!this.first.spec || this.first.stated || (this.first.complete && !keepsRows)) return;
    const accepts = ({ revised = this.first, columns }: Extract): boolean => {
      const held = new Map(columns.map(({ index, evidence }) => [index, evidence]));
      const isHeld = (index: number): boolean =>
        this.#isGuessed(revised, index) ? !!held.get(index) : held.has(index);
      return this.#indexes(revised, wants).every(isHeld);
    };
    const fill = (folder: string, replaced?: Extract): Promise<Extract> => {
      const before = columnsOf(replaced?.revised ?? this.first);
      const kept = new Set(replaced?.columns.map(({ index }) => before[index]?.name));
      return this.#discover((name) => kept.has(name) || wants(name), model, keepsRows ? folder : undefined);
    };
    this.extract = await this.#entry({ variant: { keepsRows }, cache: this.object.cache, accepts, fill });
    this.hasRows = keepsRows;
    const { columns } = this.extract.meta;
    this.#proved = new Map(columns.flatMap(({ index, evidence }) => (evidence ? [[index, evidence]] : [])));
  }

  /** The rows of some columns under their final types: those of the first pass where they fit, or else read now. */
  async rows(request: RowRequest): Promise<Entry<Extract>> {
    const { columns, conditions, rows, exactly } = request;
    const { layout } = this;
    const accepts = ({ revised = this.first, ...held }: Extract): boolean =>
      columnsOf(revised).length === columnsOf(layout).length &&
      revised.complete === layout.complete &&
      columns.every(({ index, typing }) => {
        const at = held.columns.findIndex((column) => column.index === index);
        return at >= 0 && held.pieces.every((piece) => fits(piece.columns[at]!, typing));
      });
    if (this.extract && this.hasRows && accepts(this.extract.meta)) return this.extract;
    const isPartial = rows !== undefined || conditions.length > 0;
    let { cache } = this.object;
    if (isPartial && cache === 'keep') cache = exactly ? 'bypass' : 'peek';
    // A format that is read by columns would fetch those of the replaced entry again, so each choice has its own.
    const variant = { keepsRows: true, only: layout.stated && columns.map(({ index }) => index) };
    return this.#entry({
      variant,
      cache,
      accepts: (held) => accepts(held) && (!isPartial || isQuiet(held)),
      fill: (folder) => this.#convert(request, folder),
    });
  }

  /** The same rows as batches, for a caller that keeps them off the disk. */
  stream({ columns, conditions, rows }: RowRequest, onBatch?: (batch: Batch) => void): Promise<Outcome> {
    const sink = (): Sink => ({ kind: onBatch ? 'batches' : 'none' });
    const request = {
      profile: this.layout,
      columns,
      errors: this.read.errors,
      conditions,
      rows,
      maySplit: false,
      sink,
    };
    return this.object.run(taskMaker(request, false)(), onBatch);
  }

  #entry(request: EntryRequest<Extract>): Promise<Entry<Extract>> {
    const { workspace, lob } = this.object;
    const { layout, types, sample, errors } = this.read;
    const { format, sheet, rowPath, complete, spec } = this.first;
    const variant = { ...request.variant, layout, types, sample, errors, format, sheet, rowPath, complete, spec };
    const fill = async (folder: string, replaced?: Extract): Promise<Extract> => {
      const extract = await request.fill(folder, replaced);
      if (workspace.isOwnFolder(folder)) removeOthers(folder, extract);
      return extract;
    };
    return workspace.entry(lob, { ...request, variant, fill });
  }

  #isGuessed(profile: Profile, index: number): boolean {
    if (profile.complete || profile.evidence[index]?.type) return false;
    return !declaredTyping(this.read, columnsOf(profile)[index]!.name);
  }

  /** A declared column is always checked. A row's faults, and a number in doubt, depend on all the columns. */
  #indexes(profile: Profile, wants: Wants): number[] {
    const all = columnsOf(profile).map((_, index) => index);
    const names = columnsOf(profile).map(({ name }) => name);
    const wanted = all.filter((index) => wants(names[index]!) || declaredTyping(this.read, names[index]!));
    const inDoubt = !profile.complete && wanted.some((index) => needsNeighbours(profile.evidence[index]!));
    return inDoubt || this.read.errors !== undefined ? all : wanted;
  }

  /** Passes again when the first has found columns that are wanted too, or has shown the layout to be wrong. */
  async #discover(wants: Wants, model: Model, folder: string | undefined): Promise<Extract> {
    let profile = this.first;
    for (;;) {
      const pass = await this.#guess(profile, wants, model, folder);
      if (pass.outgrown && this.isPresumed) return pass;
      this.isPresumed = false;
      if (pass.outgrown && !profile.complete) {
        const options = { ...this.asked.options, sheet: profile.sheet ?? this.read.layout.sheet };
        const [whole = profile] = await this.object.profiles({ ...this.asked, options, extent: 'all' });
        profile = { ...whole, complete: true };
        continue;
      }
      if (pass.added.length > 0) profile = withColumns(profile, pass.added, this.read);
      if (this.#indexes(profile, wants).length === pass.columns.length)
        return { ...pass, revised: profile === this.first ? undefined : profile };
    }
  }

  #guess(profile: Profile, wants: Wants, model: Model, folder: string | undefined): Promise<Pass> {
    const { object, read } = this;
    const names = columnsOf(profile).map(({ name }) => name);
    const surroundings = surroundingsOf(profile);
    const typingOf = (index: number, evidence: Evidence): Typing =>
      declaredTyping(read, names[index]!) ?? guessTyping(names[index]!, evidence, surroundings, model);
    const columns = this.#indexes(profile, wants).map((index) => ({
      index,
      typing: typingOf(index, profile.evidence[index]!),
      guessed: this.#isGuessed(profile, index),
    }));
    const sink = (): Sink => (folder === undefined ? { kind: 'none' } : object.workspace.sinkIn(folder));
    const presumed = this.isPresumed ? read.layout : undefined;
    const request = { profile, columns, errors: read.errors, presumed, maySplit: this.#maySplit(), sink };
    return runPass(object, request, folder === undefined ? undefined : typingOf);
  }

  /** The evidence of the first pass goes with the rows, so that the next query need not prove the types again. */
  async #convert({ columns, conditions, rows }: RowRequest, folder: string): Promise<Extract> {
    const { object, layout } = this;
    const sink = (): Sink => object.workspace.sinkIn(folder);
    const request = { profile: layout, columns, errors: this.read.errors, conditions, rows, sink };
    const pass = await runPass(object, { ...request, maySplit: this.#maySplit() });
    const proved = pass.columns.map(({ index }) => ({ index, evidence: this.#proved.get(index) }));
    return { ...pass, columns: proved, revised: this.extract?.meta.revised };
  }

  /** How a column that was not proved writes its numbers and dates is decided by all its values together. */
  #maySplit(): boolean {
    const { types, sample } = this.read;
    return sample === undefined && types.every(({ type, format }) => type === 'string' || format !== undefined);
  }
}
