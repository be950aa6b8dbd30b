// The objects of one statement: who may read them, how Spark names them, and whether they are still the same.
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Value } from '../../core/types.js';
import { locateBucket, type BucketTarget } from '../../s3/target.js';
import type { StatementContext } from '../context.js';
import { mapInOrder } from '../in-order.js';
import { bucketAndKey, foldersAbove, keyOf, listPath } from '../paths/listing.js';
import type { PathTable } from '../paths/table.js';
import { readSettings, targetOf, type ProcedureCall } from './access.js';
import { commonFolder } from './common-folder.js';
import { refusal } from './errors.js';
import type { SparkSession } from './session.js';
import { splitSettings } from './settings.js';

type Row = Readonly<Record<string, Value>>;

/** Keys that Hadoop passes over, takes for another key, or unpacks where our readers would not. */
const UNREADABLE: readonly (readonly [RegExp, string])[] = [
  [/(?:^|\/)[._][^/]*$|\._COPYING_$/, 'Hadoop hides a file whose name starts with a dot or an underscore'],
  [/^\/|\/\/|\/$|(?:^|\/)\.\.?\/|\p{Cc}/u, 'Hadoop has no path for it'],
  [/\.(?:bz2|deflate|lz4|snappy|zst|zstd|lzo)$/, 'Hadoop would unpack it'],
];

/** The path by which Spark knows a key. */
export function uriFor(bucket: string, key: string): string {
  const [, reason] = UNREADABLE.find(([pattern]) => pattern.test(key)) ?? [];
  if (reason) throw refusal(`the key ${key}: ${reason}`, { key });
  return `s3a://${bucket}/${key}`;
}

function pathOf({ source: { origin } }: Lob): string {
  return uriFor(origin!.bucket, origin!.key);
}

/** The pattern by which Spark opens an object and no other. */
export const globOf = (lob: Lob): string => pathOf(lob).replace(/[{}[\]*?\\]/g, '\\$&');

/** The path as Spark reports it, which is how Java writes a URI. */
export const uriOf = (lob: Lob): string => pathOf(lob).replace(/["#%<>?[\\\]^`{|}\p{Z}]/gu, encodeURIComponent);

/** Where some objects were found. */
interface Finder {
  target(): Promise<BucketTarget>;
  /** The objects that are there now, if only those of these keys. */
  findAgain(keys: readonly string[]): Promise<readonly Lob[]>;
}

const versionOf = ({ source }: Lob): string | undefined => source.origin?.version;

function callFinder(context: StatementContext, call: ProcedureCall): Finder {
  return {
    target: () => targetOf(context, call),
    async findAgain() {
      const lobs: Lob[] = [];
      for await (const row of context.call(call.source, call.procedure, call.args)) lobs.push(row.file as Lob);
      return lobs;
    },
  };
}

function pathFinder(context: StatementContext, { read }: PathTable): Finder {
  const { bucket = read.overrides.bucket } = bucketAndKey(read.path);
  return {
    target: () => locateBucket({ ...read.overrides, bucket }, context.procedureContext(undefined, 'read', 'READ')),
    async findAgain(keys) {
      const above = new Set(keys.flatMap(foldersAbove));
      return (await listPath(read, context, async (folders) => folders.filter((folder) => above.has(folder)))).lobs;
    },
  };
}

export class SparkObjects {
  readonly #finders = new Map<ProcedureCall | PathTable, Finder>();
  readonly #found = new Map<Lob, Finder>();
  readonly #read = new Map<Finder, Set<Lob>>();
  readonly #granted = new Map<Finder, Promise<void>>();
  readonly #settings = new Map<string, string>();
  #mostBytes = 0;
  #keepsSplits = false;
  #keepsApart = false;

  constructor(
    private readonly session: SparkSession,
    private readonly context: StatementContext,
  ) {}

  /** Notes the object, if there is one, in a row of a call. */
  note(call: ProcedureCall, { file }: Row): void {
    if (!(file instanceof Lob) || !file.source.origin) return;
    const finder = this.#finders.get(call) ?? callFinder(this.context, call);
    this.#finders.set(call, finder);
    this.#found.set(file, finder);
  }

  /** Notes the objects of a path, and refuses one that the executors cannot reach. */
  notePath(table: PathTable): void {
    const finder = this.#finders.get(table) ?? pathFinder(this.context, table);
    this.#finders.set(table, finder);
    for (const lob of table.listing.lobs) {
      const { key, origin } = lob.source;
      if (!origin) throw refusal(`${key}, which is a local file or has no ETag`, { key });
      this.#found.set(lob, finder);
    }
  }

  /** Whether the executors can read a LOB for themselves. */
  has(lob: Lob): boolean {
    return this.#found.has(lob);
  }

  /** Gives the session what it needs to read these objects. With `apart`, no later task has two splits. */
  async admit(lobs: readonly Lob[], apart: boolean): Promise<void> {
    for (const lob of lobs) {
      const finder = this.#found.get(lob)!;
      const granted = this.#granted.get(finder) ?? this.#grant(finder, lob);
      this.#granted.set(finder, granted);
      await granted;
      this.#read.set(finder, (this.#read.get(finder) ?? new Set<Lob>()).add(lob));
    }
    if (this.#keepsSplits) return;
    // Splits only grow, so a line that was found in the first one stays there.
    const bytes = lobs.reduce((sum, { source }) => sum + (source.size ?? 0), 0);
    this.#mostBytes = Math.max(this.#mostBytes, bytes);
    this.#keepsApart ||= apart;
    this.session.configure(splitSettings(this.#mostBytes, this.#keepsApart));
  }

  /** The path of a folder that Spark had better list than look up these admitted objects one by one. */
  async folderOf(lobs: readonly Lob[]): Promise<string | undefined> {
    const [first] = lobs;
    const finder = first && this.#found.get(first);
    if (!finder || lobs.some(({ source }) => source.origin?.bucket !== first.source.origin?.bucket)) return undefined;
    return commonFolder(await finder.target(), lobs, this.context.signal);
  }

  /** From now on the objects are split in the same places, since lines are known by where they lie in later splits. */
  keepSplits(): void {
    this.#keepsSplits = true;
  }

  /** The outcome of `work`, unless an object has changed meanwhile. */
  async whileUnchanged<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = await work().catch((error: unknown) => this.explain(error));
    await this.confirm();
    return result;
  }

  /** Throws the error, or else the change of an object that may have caused it. */
  async explain(error: unknown): Promise<never> {
    await this.confirm().catch((change: unknown) => {
      if (change instanceof S3RowsError && change.code === 'object_changed') throw change;
    });
    throw error;
  }

  /** Fails unless each object that was read still has the version that was first seen. S3A cannot be told to ask for it. */
  async confirm(): Promise<void> {
    const check = async ([finder, lobs]: [Finder, Set<Lob>]): Promise<void> => {
      const current = await finder.findAgain([...lobs].map(keyOf)).catch((error: unknown) => {
        if (error instanceof S3RowsError && error.code === 'object_not_found') return [];
        throw error;
      });
      const versions = new Map(current.map((lob) => [keyOf(lob), versionOf(lob)]));
      const { key } = [...lobs].find((lob) => versions.get(keyOf(lob)) !== versionOf(lob))?.source ?? {};
      if (key === undefined) return;
      const message = `${key} was replaced or deleted while Spark read it. Run the query again.`;
      throw new S3RowsError('object_changed', message, { key });
    };
    await mapInOrder(this.#read, check);
  }

  async #grant(finder: Finder, lob: Lob): Promise<void> {
    await lob.source.origin?.confirm(this.context.signal);
    const target = await finder.target();
    const settings = await readSettings(target);
    const text = JSON.stringify(settings);
    if ((this.#settings.get(target.bucket) ?? text) !== text)
      throw refusal(
        `two endpoints, sets of credentials or encryption keys for the bucket ${target.bucket} in one query`,
      );
    this.#settings.set(target.bucket, text);
    this.session.configure(settings);
  }
}
