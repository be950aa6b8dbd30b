import { cursorOf, type Cursor } from '../core/cursor.js';
import { S3RowsError, throwIfAborted, type Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { suggestion } from '../core/nearest.js';
import type { Column, Value } from '../core/types.js';
import { contentsOf } from '../engine/contents.js';
import { recover } from '../engine/copy/undo.js';
import { Engine } from '../engine/engine.js';
import { readOptionsIn } from '../engine/paths/options.js';
import type { Rows } from '../engine/rows.js';
import { FUNCTIONS } from '../functions/catalog.js';
import type { Procedure } from '../s3/procedure.js';
import { resolveSourceOptions, Source } from '../s3/source.js';
import { endsWithName } from '../sql/bind/scope.js';
import { sqlName } from '../sql/parse/tokens.js';
import { checkStoreRight } from '../sql/rights.js';
import type { ProcedureDefinition, Schemas } from '../sql/schema.js';
import { readTextFile } from '../vdb/file.js';
import { loadVdb, type VdbSource } from '../vdb/load.js';
import { placing } from '../vdb/findings.js';
import { Admission } from './admission.js';
import type { Backend, OpenOptions } from './api.js';
import { Call, type Shared } from './call.js';
import { Definitions, newSession } from './definitions.js';
import { describeTable } from './describe.js';
import type { CallOptions, ConnectorOptions } from './options.js';
import { settingsOf } from './settings.js';
import { outlookOf } from './subject.js';

type Row = Readonly<Record<string, Value>>;

/** What a write tells the library and REST. In SQL it has no result, as in Teiid. */
const RECEIPT: readonly Column[] = [
  { name: 'etag', type: 'string' },
  { name: 'size', type: 'long' },
];

const NO_CACHE = { hits: 0, misses: 0, evictions: 0, entries: 0, bytes: 0 };

function sourceOf(options: ConnectorOptions, { properties, fault }: VdbSource, limits: Limits): Source {
  const create = (given: typeof properties): Source =>
    new Source(resolveSourceOptions(options, process.env, given), limits);
  // A fault that is there without the file is not the file's.
  resolveSourceOptions(options, process.env);
  return fault ? placing(fault, () => create(properties)) : create(properties);
}

/** A cursor over a call's rows. Its failures are ours and hold no secret, and closing it ends the call. */
function cursorFor(call: Call, rows: Rows & Pick<Cursor, 'columns' | 'bulkFile'>, close: () => Promise<void>): Cursor {
  async function* guarded<Part>(parts: AsyncIterable<Part>): AsyncGenerator<Part> {
    try {
      yield* parts;
    } catch (error) {
      throw call.failure(error);
    }
  }
  const fail = (error: unknown): Promise<never> => Promise.reject(call.failure(error));
  return {
    columns: rows.columns,
    get warnings() {
      return call.warnings;
    },
    batches: () => guarded(rows.batches()),
    bulk(format, options) {
      const parts = rows.bulk?.(format, options);
      return parts && guarded(parts);
    },
    bulkFile: (format) => rows.bulkFile?.(format)?.catch(fail),
    decimalSizes: async () => (await rows.decimalSizes?.().catch(fail)) ?? [],
    contents: (lob) => contentsOf(lob, call.session.limits, call.signal),
    close,
  };
}

/** A hidden virtual procedure has to be named with its schema. */
function procedureNamed({ procedures }: Schemas, name: string): ProcedureDefinition {
  const parts = name.split('.');
  const named = procedures.filter((each) => endsWithName([each.schema, each.name], parts));
  const found = named.find((each) => !each.hidden) ?? named.find((each) => each.kind === 'source' || parts.length > 1);
  if (found) return found;
  const names = procedures.map((each) => each.name);
  throw new S3RowsError('not_found', `There is no procedure ${name}.${suggestion(name, names)}`);
}

/** Puts the parts together around a set of procedures. */
export function assembleBackend(options: ConnectorOptions, procedures: readonly Procedure[]): Backend {
  const settings = settingsOf(options, process.env);
  const { limits } = settings;
  const vdb = loadVdb(options.vdb, procedures, process.env, limits);
  const sources = new Map(vdb.sources.map((source) => [source.name, sourceOf(options, source, limits)]));
  const functionXml = options.functionXml === undefined ? undefined : readTextFile(options.functionXml, 'function.xml');
  const definitions: Definitions = new Definitions(
    vdb,
    options,
    limits,
    () => new Call(shared, {}, newSession(options, limits)),
  );
  const engine = new Engine(settings);
  const admission = new Admission(limits);
  const shared: Shared = { options, schemas: definitions.schemas, sources, procedures, engine };
  /** The calls under way, each with its work so far. */
  const calls = new Map<Call, Promise<unknown>>();
  let closing: Promise<void> | undefined;

  async function end(call: Call): Promise<void> {
    await call.end();
    calls.delete(call);
  }

  /** Starts a call. When `work` fails the call is ended; otherwise that is left to the caller. */
  async function start<Result>(given: CallOptions = {}, work: (call: Call) => Promise<Result>): Promise<Result> {
    if (!closing) await definitions.ready();
    if (closing) throw new S3RowsError('shutting_down', 'The connector has been closed.');
    const { schemas, caller } = definitions.seenBy(given.caller);
    const call = new Call({ ...shared, schemas }, given, newSession(options, limits, { ...given, caller }));
    const working = work(call);
    calls.set(call, working);
    try {
      return await working;
    } catch (error) {
      await end(call);
      throw call.failure(error);
    }
  }

  /** Waits for the call's turn. The function that it gives says that only handing over the rows remains. */
  async function admit(call: Call, given?: OpenOptions): Promise<() => void> {
    const leave = await admission.enter(call.signal);
    const stopClock = admission.startClock((reason) => call.abort(reason));
    const release = (): void => {
      stopClock();
      leave();
    };
    call.workspace.defer(release);
    return () => {
      release();
      given?.onReady?.();
    };
  }

  const open: Backend['open'] = (sql, params = [], given) =>
    start(given, async (call) => {
      if (typeof sql !== 'string' || !Array.isArray(params))
        throw new S3RowsError('invalid_argument', 'A query takes the SQL as text, and its parameters as an array.');
      const onReady = await admit(call, given);
      return cursorFor(call, await engine.run(call.workspace, sql, params, onReady), () => end(call));
    });

  async function rowsOf(
    call: Call,
    source: string | undefined,
    procedure: Procedure,
    args: Readonly<Record<string, unknown>>,
  ): Promise<Row[]> {
    checkStoreRight(call.schemas, procedure.name, source);
    const rows: Row[] = [];
    for await (const row of call.call(source, procedure, args)) rows.push(row);
    return rows;
  }

  async function callNamed(
    name: string,
    args: Readonly<Record<string, unknown>>,
    given?: OpenOptions,
  ): Promise<Cursor> {
    await definitions.ready();
    const found = procedureNamed(definitions.seenBy(given?.caller).schemas, name);
    if (found.kind === 'virtual') {
      const named = Object.keys(args).map((parameter) => `${sqlName(parameter)}=>?`);
      return open(
        `EXEC ${sqlName(found.schema)}.${sqlName(found.name)}(${named.join(', ')})`,
        Object.values(args),
        given,
      );
    }
    return start(given, async (call) => {
      const rows = await rowsOf(call, found.schema, found.procedure, args);
      given?.onReady?.();
      const columns = found.procedure.columns.length === 0 && rows.length > 0 ? RECEIPT : found.procedure.columns;
      return cursorFor(
        call,
        cursorOf(
          columns,
          rows.map((row) => columns.map((column) => row[column.name] ?? null)),
        ),
        () => end(call),
      );
    });
  }

  /** A call whose result outlives it. */
  const whole = <Result>(
    given: CallOptions | undefined,
    work: (call: Call) => Promise<Result>,
  ): Promise<Result & { warnings: Warning[] }> =>
    start(given, async (call) => {
      const result = { ...(await work(call)), warnings: call.warnings };
      await end(call);
      return result;
    });

  async function close(): Promise<void> {
    for (const call of calls.keys()) call.abort(new S3RowsError('shutting_down', 'The connector has been closed.'));
    await Promise.allSettled([...calls.values(), ...[...sources.values()].map((source) => source.close())]);
    await Promise.allSettled([...calls.keys()].map(end));
    await engine.close();
  }

  return {
    limits,
    procedures,
    ready: () => definitions.ready(),
    warmUp: () => engine.warmUp(),
    open,
    warnings: () => definitions.warnings,
    prepare: (sql, params, given) =>
      whole(given, async (call) => {
        await admit(call);
        return engine.prepare(call.workspace, sql, params);
      }),
    outlookOf(sql, params = [], given = {}) {
      const { schemas, caller } = definitions.seenBy(given.caller);
      return outlookOf(sql, params, schemas, newSession(options, limits, { caller }));
    },
    call: callNamed,
    invoke: (procedure, args, given) =>
      whole(given, async (call) => ({ rows: await rowsOf(call, given?.source, procedure as Procedure, args) })),
    describe: (path, given) =>
      whole(given, async (call) => {
        checkStoreRight(call.schemas, 'getFile');
        await admit(call);
        const table = await engine.describe(call.workspace, path, readOptionsIn(given));
        throwIfAborted(call.signal);
        return describeTable(path, table);
      }),
    translate: async (sql, dialect) =>
      (await import('../dialects/translate/index.js')).translate(sql, dialect, functionXml, limits),
    functions: async () => (await definitions.ready(), [...FUNCTIONS, ...definitions.schemas.userFunctions]),
    registerFunction: (userFunction) => definitions.register(userFunction),
    async recoverCopy(journal) {
      const undo = async (call: Call): Promise<{ left: string[] }> => ({
        left: await recover(journal, call.procedureContext(undefined, 'write', 'COPY')),
      });
      return (await whole({}, undo)).left;
    },
    listCache: async (prefix) => (await engine.cache?.list(prefix)) ?? [],
    clearCache: async (prefix) => (await engine.cache?.clear(prefix)) ?? 0,
    statistics: () => ({
      running: admission.gate.running,
      waiting: admission.gate.waiting,
      cache: engine.usedCache?.statistics() ?? NO_CACHE,
    }),
    close: () => (closing ??= close()),
  };
}
