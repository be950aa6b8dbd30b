import type { Warning } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import type { Batch, Value } from '../core/types.js';
import type { Session } from '../functions/definition.js';
import type { Procedure } from '../s3/procedure.js';
import type { SourceOptions } from '../s3/source.js';
import type { Schemas } from '../sql/schema.js';

export interface Progress {
  readonly key: string;
  readonly bytes: number;
  readonly size?: number;
}

/** What one statement may reach outside the engine, with its caller's rights. */
export interface StatementContext {
  readonly schemas: Schemas;
  readonly session: Session;
  readonly signal: AbortSignal;
  warn(warning: Warning): void;
  /** The text without the secrets that the statement has used so far. */
  hide(text: string): string;
  onProgress?(progress: Progress): void;
  /** The settings of a source, by its schema's name. */
  optionsOf(source: string): SourceOptions;
  call(
    source: string,
    procedure: Procedure,
    args: Readonly<Record<string, Value>>,
  ): AsyncIterable<Readonly<Record<string, Value>>>;
  listBucket(source: string, prefix: string): AsyncIterable<Batch>;
  /** The objects that a quoted path names, in the order of their keys. There is at least one. */
  openPath(path: string): Promise<readonly Lob[]>;
}
