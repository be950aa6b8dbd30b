import { Lob } from '../../core/lob.js';
import type { Batch, Value } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { isHandle, storedType } from '../../sql/bind/nodes.js';
import type { Expression, Query, Scan, ScanOf } from '../../sql/tree.js';
import { namesNoObject } from '../arguments.js';
import { contentsOf } from '../contents.js';
import { inOrder } from '../in-order.js';
import { keyPrefix } from '../key-prefix.js';
import type { PathTable } from '../paths.js';
import type { Frame, Stager } from '../plan.js';
import { runsOf, type Runs } from './arguments.js';
import { Collector } from './collector.js';
import type { Connection } from './connection.js';
import { checkConfidential, readAll, type Reading } from './read-scan.js';

/** Makes the rows of a statement's scans readable by DuckDB. */
export class Staging implements Stager {
  /** The LOBs that procedures have given, by their handles. */
  readonly lobs: Lob[] = [];
  /** The product of the scans' row counts: what a join of them all could give. */
  mostRows = 1;
  /** The budget stopped a scan before its end. */
  cutShort = false;

  constructor(
    readonly connection: Connection,
    private readonly paths: ReadonlyMap<string, PathTable>,
    private readonly budget?: { readonly scan: Scan; readonly rows: number },
  ) {}

  spool(query: Query): Promise<void> {
    return this.connection.spool(query);
  }

  async stage(scan: Scan, frames: readonly Frame[], filters: readonly Expression[]): Promise<void> {
    const { connection } = this;
    if (scan.kind === 'objects') return void connection.scans.set(scan, await this.#objects(scan));
    const runs = await runsOf(connection, scan.args, frames);
    const collector = new Collector(
      connection,
      scan.fields.map((field) => ({ name: field.name, type: storedType(field) })),
    );
    let constants: Value[] | undefined;
    if (scan.kind === 'call') constants = await this.#call(scan, runs, collector);
    else if (scan.kind === 'read') await this.#read(scan, collector, this.#readings(scan, runs), runs.count);
    else if (scan.kind === 'bucket') await this.#bucket(scan, keyPrefix(scan.fields[0]!, filters), collector);
    else await this.#contents(scan, runs, collector);
    this.mostRows *= Math.max(1, collector.rows);
    connection.scans.set(scan, { ...collector.finish(), keys: runs.keys, constants });
  }

  #budgetOf(scan: Scan): number {
    return this.budget?.scan === scan ? this.budget.rows : Infinity;
  }

  /** Each run's number and values, with LOBs in place of handles. */
  *#numbered({ args }: Scan, runs: Runs): Generator<[number, Value[]]> {
    let run = 0;
    for (const values of runs.values) {
      yield [
        run++,
        values.map((value, index) => (value !== null && isHandle(args[index]!) ? this.lobs[value as number]! : value)),
      ];
    }
  }

  /** It gives the values of a call that has exactly one row, which then needs no table. */
  async #call(scan: ScanOf<'call'>, runs: Runs, collector: Collector): Promise<Value[] | undefined> {
    const { source, procedure, names, fields } = scan;
    const { context } = this.connection.workspace;
    const call = async ([run, values]: [number, Value[]]): Promise<[number, Batch]> => {
      const rows: Batch = [];
      const args = Object.fromEntries(names.map((name, index) => [name, values[index]!]));
      if (runs.keys && namesNoObject(scan, values)) return [run, rows];
      for await (const row of context.call(source, procedure, args))
        rows.push(fields.map(({ name }) => row[name] ?? null));
      return [run, rows];
    };
    for await (const [run, rows] of inOrder(this.#numbered(scan, runs), call)) {
      const batch = rows.map((row) => row.map((value) => (value instanceof Lob ? this.lobs.push(value) - 1 : value)));
      if (!runs.keys && batch.length === 1) return batch[0];
      await collector.openMemory();
      collector.addRows(run, batch);
    }
    return undefined;
  }

  *#readings(scan: ScanOf<'read'>, runs: Runs): Generator<Reading> {
    const { encoding } = scan;
    for (const [run, values] of this.#numbered(scan, runs)) {
      const input = values[0] as Lob | string | Uint8Array | null;
      const lob = input instanceof Lob ? input : input === null ? undefined : Lob.of(input);
      yield {
        run,
        lob: lob && encoding ? new Lob({ ...lob.source, encoding, open: (signal) => lob.stream(signal) }) : lob,
        spec: scan.spec(values),
      };
    }
  }

  async #read(scan: Scan, collector: Collector, readings: Iterable<Reading>, count: number): Promise<void> {
    if (await readAll(this.connection, collector, readings, count, this.#budgetOf(scan))) this.cutShort = true;
  }

  async #bucket(scan: ScanOf<'bucket'>, prefix: string, collector: Collector): Promise<void> {
    const { context, notes } = this.connection.workspace;
    await collector.openMemory();
    for await (const batch of context.listBucket(scan.source, prefix)) {
      collector.addRows(0, batch);
      if (collector.rows < this.#budgetOf(scan)) continue;
      this.cutShort = true;
      break;
    }
    notes.push(`${scan.source}.Bucket: ${collector.rows} keys listed under the prefix '${prefix}'`);
  }

  async #contents(scan: Scan, runs: Runs, collector: Collector): Promise<void> {
    const { signal, session } = this.connection.workspace.context;
    const load = async ([run, [lob]]: [number, Value[]]): Promise<[number, Value]> => {
      if (!(lob instanceof Lob)) return [run, null];
      checkConfidential(this.connection, lob);
      return [run, await contentsOf(lob, session.limits, signal)];
    };
    await collector.openMemory();
    for await (const [run, contents] of inOrder(this.#numbered(scan, runs), load, true))
      collector.addRows(run, [[contents]]);
  }

  async #objects(scan: ScanOf<'objects'>): Promise<StagedScan> {
    const { columns, lobs, specs, parquet } = this.paths.get(scan.path)!;
    const collector = new Collector(this.connection, columns);
    const readings = specs.flatMap((spec, run) => (spec ? [{ run, lob: lobs[run]!, spec }] : []));
    await this.#read(scan, collector, readings, readings.length);
    this.mostRows *= parquet ? Infinity : Math.max(1, collector.rows);
    const { sql, sizes } = parquet ?? collector.finish();
    const keys = DUCKDB.array(lobs.map(({ source }) => DUCKDB.string(source.key ?? '')));
    return { sql: `SELECT *, ${keys}[run + 1] AS v${columns.length} FROM (${sql})`, sizes };
  }
}
