import type { Warning } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import type { Batch, Value } from '../core/types.js';
import type { Session } from '../functions/definition.js';
import type { Procedure, ProcedureContext } from '../s3/procedure.js';
import type { SourceOptions } from '../s3/source.js';
import type { Schemas } from '../sql/schema.js';
import type { JournalEntry } from './copy/journal.js';

/** How far the transfer of one object is. */
export interface Progress {
  readonly key: string;
  readonly bytes: number;
  readonly size?: number;
  /** COPY is writing the object. Otherwise a query is reading it. */
  readonly writing?: boolean;
}

export interface LocalFiles {
  readonly kind: 'object' | 'glob' | 'folder';
  /** The folder that the path spells out, with its slash. */
  readonly folder: string;
  /** In the order of their names. There is at least one. */
  readonly lobs: readonly Lob[];
}

/** What one statement may reach outside the engine, with its caller's rights. */
export interface StatementContext {
  readonly schemas: Schemas;
  readonly session: Session;
  readonly signal: AbortSignal;
  warn(warning: Warning): void;
  /** From now on, warnings and errors about an object tell only their codes, since they may quote its cells. */
  conceal(): void;
  /** The text without the secrets that the statement has used so far. */
  hide(text: string): string;
  onProgress?(progress: Progress): void;
  /** Awaited before each step that a COPY takes in the store. */
  onJournal?(entry: JournalEntry): Promise<void>;
  /** The settings of a source, by its schema's name. */
  optionsOf(source: string): SourceOptions;
  call(
    source: string,
    procedure: Procedure,
    args: Readonly<Record<string, Value>>,
  ): AsyncIterable<Readonly<Record<string, Value>>>;
  listBucket(source: string, prefix: string): AsyncIterable<Batch>;
  /** The way to a store, if the caller may do so much there. `subject` names what is refused. */
  procedureContext(source: string | undefined, access: Procedure['access'], subject: string): ProcedureContext;
  /** Keeps those of a store's overrides that are secret out of all messages. */
  noteSecrets(overrides: object): void;
  /** An object of the default source, as `getTextFile` opens it. */
  openObject(key: string, overrides: object): Promise<Lob>;
  /** The files that a quoted path names, if it is a local one and the caller may read those. */
  openLocal(path: string, encoding?: string): Promise<LocalFiles | undefined>;
}
