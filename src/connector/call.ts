import { setMaxListeners } from 'node:events';
import { abortError, S3RowsError, type Warning } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import { suggestion } from '../core/nearest.js';
import type { Batch, Value } from '../core/types.js';
import type { LocalFiles, StatementContext } from '../engine/context.js';
import type { Engine } from '../engine/engine.js';
import type { Workspace } from '../engine/workspace.js';
import type { Session } from '../functions/definition.js';
import { invoke, parametersOf } from '../s3/invoke.js';
import { bucketRows } from '../s3/listing.js';
import type { Procedure, ProcedureContext } from '../s3/procedure.js';
import type { Source, SourceOptions } from '../s3/source.js';
import { sameName, type Schemas } from '../sql/schema.js';
import { isLocalPath, openLocal } from './local-files.js';
import type { CallOptions, ConnectorOptions } from './options.js';
import { Secrets } from './secrets.js';

/** What all the calls of one connector share. */
export interface Shared {
  readonly options: ConnectorOptions;
  readonly schemas: Schemas;
  /** By their models' names. The first is the default. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly procedures: readonly Procedure[];
  readonly engine: Engine;
}

/** A thousand files may each give a warning. So many of each code are kept, and the rest are counted. */
const WARNINGS_A_CODE = 20;

const CONCEALED = 'The details may quote data that data roles hide from you. A caller who may read it all gets them.';

const ENDED = new S3RowsError('cancelled', 'The result has been closed.');

const secretNames = (procedure: Procedure): string[] =>
  parametersOf(procedure).flatMap(({ name, secret }) => (secret ? [name] : []));

function isUnder(url: URL, allowed: string): boolean {
  const base = new URL(allowed);
  return url.origin === base.origin && `${url.pathname}/`.startsWith(base.pathname.replace(/\/?$/, '/'));
}

/** One statement or procedure call: its caller's rights, its warnings, its secrets and its end. */
export class Call implements StatementContext {
  readonly #secrets = new Secrets();
  readonly schemas: Schemas;
  readonly onProgress: CallOptions['onProgress'];
  readonly onJournal: CallOptions['onJournal'];
  readonly #stop = new AbortController();
  readonly #warnings = new Map<string, Set<string>>();
  readonly #follow = (): void => this.abort(abortError(this.options.signal!));
  #workspace: Workspace | undefined;
  #conceals = false;

  constructor(
    private readonly shared: Shared,
    private readonly options: CallOptions,
    readonly session: Session,
  ) {
    this.schemas = shared.schemas;
    this.onProgress = options.onProgress;
    this.onJournal = options.onJournal;
    for (const source of shared.sources.values()) for (const secret of source.secrets) this.#secrets.add(secret);
    setMaxListeners(0, this.signal);
    if (options.signal?.aborted) this.#follow();
    options.signal?.addEventListener('abort', this.#follow);
  }

  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  get workspace(): Workspace {
    return (this.#workspace ??= this.shared.engine.workspace(this));
  }

  get warnings(): Warning[] {
    return [...this.#warnings].flatMap(([code, details]) => {
      const more =
        details.size > WARNINGS_A_CODE ? [`There are ${details.size - WARNINGS_A_CODE} more warnings like these.`] : [];
      return [...[...details].slice(0, WARNINGS_A_CODE), ...more].map((detail) => ({
        code,
        detail: this.#secrets.hide(detail),
      }));
    });
  }

  readonly warn = ({ code, detail }: Warning): void => {
    const told = this.#conceals && code !== 'upload_left_open' ? CONCEALED : detail;
    this.#warnings.set(code, (this.#warnings.get(code) ?? new Set<string>()).add(told));
  };

  conceal(): void {
    this.#conceals = true;
  }

  /** A failure as one of ours, with no secret in it. Warnings go with a result, so the one that costs money is added. */
  failure(error: unknown): S3RowsError {
    const isOfObject = error instanceof S3RowsError && error.status === 422 && error.place.key !== undefined;
    const told =
      this.#conceals && isOfObject ? new S3RowsError(error.code, `An object cannot be read. ${CONCEALED}`) : error;
    const failure = this.#secrets.clean(told);
    for (const { code, detail } of this.warnings) if (code === 'upload_left_open') failure.message += ` ${detail}`;
    return failure;
  }

  abort(reason: S3RowsError): void {
    this.#stop.abort(reason);
  }

  /** Stops whatever is still under way, and frees what the call holds. */
  async end(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.#follow);
    if (this.#workspace) this.abort(ENDED);
    await this.#workspace?.close();
  }

  hide(text: string): string {
    return this.#secrets.hide(text);
  }

  optionsOf(source: string | undefined): SourceOptions {
    return this.#source(source).options;
  }

  call(
    source: string | undefined,
    procedure: Procedure,
    args: Readonly<Record<string, unknown>>,
  ): AsyncIterable<Readonly<Record<string, Value>>> {
    this.#noteSecrets(procedure, args);
    return invoke(procedure, args, this.procedureContext(source, procedure.access, procedure.name));
  }

  listBucket(source: string, prefix: string): AsyncIterable<Batch> {
    return bucketRows(this.procedureContext(source, 'read', 'The Bucket table'), { prefix: prefix || undefined });
  }

  noteSecrets(overrides: object): void {
    this.#noteSecrets(this.#getTextFile, overrides);
  }

  async openObject(key: string, overrides: object): Promise<Lob> {
    const lobs: Lob[] = [];
    for await (const { file } of this.call(undefined, this.#getTextFile, { name: key, ...overrides }))
      lobs.push(file as Lob);
    return lobs[0]!;
  }

  async openLocal(path: string, encoding?: string): Promise<LocalFiles | undefined> {
    if (!this.shared.options.localFiles || this.options.remote) return undefined;
    const configured = this.optionsOf(undefined);
    if (!isLocalPath(path, configured.bucket !== undefined)) return undefined;
    return openLocal(path, encoding ?? configured.encoding, () => this.workspace.newFolder(), this.signal);
  }

  get #getTextFile(): Procedure {
    return this.shared.procedures.find(({ name }) => name === 'getTextFile')!;
  }

  #noteSecrets(procedure: Procedure, args: object | undefined): void {
    const secret = secretNames(procedure);
    for (const [name, value] of Object.entries(args ?? {}))
      if (secret.includes(name.toLowerCase())) this.#secrets.add(value);
  }

  #source(name: string | undefined): Source {
    const { sources } = this.shared;
    const [, source] = [...sources].find(([own]) => name === undefined || sameName(own, name)) ?? [];
    if (!source)
      throw new S3RowsError('unknown_name', `There is no source ${name}.${suggestion(name!, sources.keys())}`);
    return source;
  }

  procedureContext(source: string | undefined, access: Procedure['access'], subject: string): ProcedureContext {
    const { readOnly, allowedBuckets, allowedEndpoints } = this.shared.options;
    const { caller, limits } = this.session;
    if (access === 'write' && readOnly)
      throw new S3RowsError('forbidden', `${subject} is refused: s3rows is in read-only mode.`);
    if (!caller.roles.includes(access))
      throw new S3RowsError('forbidden', `${subject} needs the role ${access}, which ${caller.name} does not have.`);
    return {
      source: this.#source(source),
      limits,
      signal: this.signal,
      allowsEndpoint: (url) => allowedEndpoints?.some((allowed) => isUnder(url, allowed)) ?? !this.options.remote,
      allowsBucket: (bucket) => allowedBuckets?.includes(bucket) ?? true,
      readText: async (lob, signal) =>
        (await import('../tables/input/index.js')).readText(lob, { limits, signal, warn: this.warn }),
      changed: async (object) => this.shared.engine.cache?.invalidate(object),
      warn: this.warn,
    };
  }
}
