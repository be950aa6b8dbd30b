import { Lob } from '../../core/lob.js';
import type { Batch, Value } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { emitQuery } from '../../dialects/query.js';
import { isDecimal } from '../../dialects/sizes.js';
import { isHandle, storedType } from '../../sql/bind/nodes.js';
import type { Scan, ScanOf } from '../../sql/tree.js';
import { namesNoObject } from '../arguments.js';
import { contentsOf } from '../contents.js';
import { inOrder } from '../in-order.js';
import { keyPrefix } from '../key-prefix.js';
import type { PathTables } from '../paths/index.js';
import type { ScanStep, Step } from '../plan.js';
import { runsOf, type Runs } from './arguments.js';
import { Collector } from './collector.js';
import type { Connection } from './connection.js';
import { stagePath } from './path-scan.js';
import { checkConfidential, readAll, type Allowance, type Reading } from './read-scan.js';
import { tableReading } from './table-scan.js';

/** A scan's rows, or its first ones. */
export interface Staged extends StagedScan {
  readonly rows: number;
  /** The allowance stopped it before its end. */
  readonly cutShort: boolean;
}

/** Makes the rows of a statement's scans readable by DuckDB. */
export class Staging {
  /** The LOBs that procedures have given, by their handles. */
  readonly lobs: Lob[] = [];
  /** The product of the scans' row counts: what a join of them all could give. */
  mostRows = 1;

  constructor(
    readonly connection: Connection,
    private readonly paths: PathTables,
  ) {}

  async take(step: Step): Promise<void> {
    if (step.kind === 'spool') return this.connection.spool(step.query);
    const { scan, used, budget } = step;
    const exactly = used.some((index) => isDecimal(scan.fields[index]!.type));
    for (const rows of [...(budget?.tries ?? []), undefined]) {
      const staged = await this.#stage(step, { rows, exactly });
      this.connection.scans.set(scan, staged);
      if (staged.cutShort && !(await this.#hasEnough(step))) continue;
      this.mostRows *= Math.max(1, staged.rows);
      return;
    }
  }

  async #hasEnough({ budget }: ScanStep): Promise<boolean> {
    if (!budget?.probe) return true;
    const { connection } = this;
    const { query, rows } = budget.probe;
    return (await connection.run(() => emitQuery(connection.emission, query, {}))).rowCount >= rows;
  }

  async #stage(step: ScanStep, allowance: Allowance): Promise<Staged> {
    const { connection } = this;
    const { scan, frames, filters } = step;
    if (scan.kind === 'objects') return stagePath(connection, this.paths.get(scan.node)!, step, allowance);
    const runs = await runsOf(connection, scan.args, frames);
    const collector = new Collector(
      connection,
      scan.fields.map((field) => ({ name: field.name, type: storedType(field) })),
    );
    let constants: Value[] | undefined;
    let cutShort = false;
    switch (scan.kind) {
      case 'call':
        constants = await this.#call(scan, runs, collector);
        break;
      case 'read':
        cutShort = await readAll(connection, collector, this.#readings(scan, runs, allowance), runs.count, allowance);
        break;
      case 'bucket':
        cutShort = await this.#bucket(scan, keyPrefix(scan.fields[0]!, filters), collector, allowance);
        break;
      case 'contents':
        await this.#contents(scan, runs, collector);
    }
    return { ...collector.finish(), keys: runs.keys, constants, rows: collector.rows, cutShort };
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

  *#readings(scan: ScanOf<'read'>, runs: Runs, allowance: Allowance): Generator<Reading> {
    const { encoding } = scan;
    for (const [run, values] of this.#numbered(scan, runs)) {
      const input = values[0] as Lob | string | Uint8Array | null;
      if (input === null) continue;
      const given = input instanceof Lob ? input : Lob.of(input);
      const lob = encoding ? new Lob({ ...given.source, encoding, open: (signal) => given.stream(signal) }) : given;
      yield tableReading(
        this.connection.workspace,
        { run, lob, spec: scan.spec(values), count: runs.count },
        allowance,
      );
    }
  }

  /** It tells whether it stopped for the allowance. */
  async #bucket(scan: ScanOf<'bucket'>, prefix: string, collector: Collector, allowance: Allowance): Promise<boolean> {
    const { context, notes } = this.connection.workspace;
    const hasEnough = (): boolean => collector.rows >= (allowance.rows ?? Infinity);
    await collector.openMemory();
    for await (const batch of context.listBucket(scan.source, prefix)) {
      collector.addRows(0, batch);
      if (hasEnough()) break;
    }
    notes.push(`${scan.source}.Bucket: ${collector.rows} keys listed under the prefix '${prefix}'`);
    return hasEnough();
  }

  async #contents(scan: Scan, runs: Runs, collector: Collector): Promise<void> {
    const { signal, session } = this.connection.workspace.context;
    const load = async ([run, [lob]]: [number, Value[]]): Promise<[number, Value]> => {
      if (!(lob instanceof Lob)) return [run, null];
      checkConfidential(this.connection, lob);
      return [run, await contentsOf(lob, session.limits, signal)];
    };
    await collector.openMemory();
    for await (const [run, contents] of inOrder(this.#numbered(scan, runs), load, { cautious: true }))
      collector.addRows(run, [[contents]]);
  }
}
