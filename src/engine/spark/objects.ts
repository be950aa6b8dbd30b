// The objects of one statement: who may read them, how Spark names them, and whether they are still the same.
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Value } from '../../core/types.js';
import type { StatementContext } from '../context.js';
import { inOrder } from '../in-order.js';
import { accessSettings, type ProcedureCall } from './access.js';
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

function pathOf({ source: { origin } }: Lob): string {
  const { bucket, key } = origin!;
  const [, reason] = UNREADABLE.find(([pattern]) => pattern.test(key)) ?? [];
  if (reason) throw refusal(`the key ${key}: ${reason}`, { key });
  return `s3a://${bucket}/${key}`;
}

/** The pattern by which Spark opens an object and no other. */
export const globOf = (lob: Lob): string => pathOf(lob).replace(/[{}[\]*?\\]/g, '\\$&');

/** The path as Spark reports it, which is how Java writes a URI. */
export const uriOf = (lob: Lob): string => pathOf(lob).replace(/["#%<>?[\\\]^`{|}\p{Z}]/gu, encodeURIComponent);

const versionOf = ({ etag, lastModified, size }: Row): string => [etag, lastModified, size].join();

export class SparkObjects {
  readonly #found = new Map<Lob, { readonly call: ProcedureCall; readonly version: string }>();
  readonly #read = new Map<ProcedureCall, Set<Lob>>();
  readonly #settings = new Map<string, string>();
  #mostBytes = 0;

  constructor(
    private readonly session: SparkSession,
    private readonly context: StatementContext,
  ) {}

  /** Notes the object, if there is one, in a row of a call. */
  note(call: ProcedureCall, row: Row): void {
    if (row.file instanceof Lob && row.file.source.origin) this.#found.set(row.file, { call, version: versionOf(row) });
  }

  /** Whether the executors can read a LOB for themselves. */
  has(lob: Lob): boolean {
    return this.#found.has(lob);
  }

  /** Gives the session what it needs to read these objects. */
  async admit(lobs: readonly Lob[]): Promise<void> {
    for (const lob of lobs) {
      const { call } = this.#found.get(lob)!;
      if (!this.#read.has(call)) {
        await lob.source.origin!.confirm(this.context.signal);
        await this.#grant(call, lob);
        this.#read.set(call, new Set());
      }
      this.#read.get(call)!.add(lob);
    }
    // Splits only grow, so a header that was found in the first one stays there.
    this.#mostBytes = Math.max(
      this.#mostBytes,
      lobs.reduce((sum, { source }) => sum + source.size!, 0),
    );
    this.session.configure(splitSettings(this.#mostBytes));
  }

  /** Fails unless each object that was read still has the version that was first seen. S3A cannot be told to ask for it. */
  async confirm(): Promise<void> {
    const check = async ([{ source, procedure, args }, lobs]: [ProcedureCall, Set<Lob>]): Promise<void> => {
      const versions = new Map<string | undefined, string>();
      try {
        for await (const row of this.context.call(source, procedure, args))
          versions.set((row.file as Lob).source.key, versionOf(row));
      } catch (error) {
        if (!(error instanceof S3RowsError) || error.code !== 'object_not_found') throw error;
      }
      const { key } =
        [...lobs].find((lob) => versions.get(lob.source.key) !== this.#found.get(lob)!.version)?.source ?? {};
      if (key === undefined) return;
      throw new S3RowsError(
        'object_changed',
        `${key} was replaced or deleted while Spark read it. Run the query again.`,
        { key },
      );
    };
    for await (const done of inOrder(this.#read, check)) void done;
  }

  async #grant(call: ProcedureCall, lob: Lob): Promise<void> {
    const settings = await accessSettings(this.context, call);
    const { bucket } = lob.source.origin!;
    const text = JSON.stringify(settings);
    if ((this.#settings.get(bucket) ?? text) !== text)
      throw refusal(`two endpoints, sets of credentials or encryption keys for the bucket ${bucket} in one query`);
    this.#settings.set(bucket, text);
    this.session.configure(settings);
  }
}
