import { Lob } from '../../core/lob.js';
import { isTextual, type Batch, type DataType, type Value } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { isHandle, storedType } from '../../sql/bind/nodes.js';
import type { Expression, Scan, ScanOf } from '../../sql/tree.js';
import { readTable } from '../../tables/readers.js';
import type { TableSpec } from '../../tables/specs.js';
import { namesNoObject } from '../arguments.js';
import { inOrder } from '../in-order.js';
import { keyPrefix } from '../key-prefix.js';
import type { PathTables } from '../paths/index.js';
import type { ScanStep } from '../plan.js';
import { runsOf, type Runs } from './arguments.js';
import { refusal } from './errors.js';
import { columnInputs, inputsOf, type Inputs } from './inputs.js';
import { stagePath } from './paths/stage.js';
import type { SparkStatement } from './statement.js';
import { stageContents } from './tables/documents.js';
import { readerFor } from './tables/readers.js';
import { tableOf } from './values.js';

type Staged = Omit<StagedScan, 'keys'>;

/** Rows that this process has, each after its run. */
function localRows({ fields }: Scan, rows: Batch): Staged {
  const columns = fields.map((field, index): [string, DataType] => [`v${index}`, storedType(field)]);
  const placed = rows.map((row, place) => [place, ...row]);
  return { sql: tableOf({ place: 'integer', run: 'integer', ...Object.fromEntries(columns) }, placed), sizes: [] };
}

/** Makes the rows of a statement's scans readable by Spark. Procedures run here; what they find is read there. */
export class SparkStaging {
  /** The LOBs that procedures have given, by their handles. */
  readonly lobs: Lob[] = [];

  constructor(
    readonly statement: SparkStatement,
    private readonly paths: PathTables,
  ) {}

  async stage({ scan, frames, filters, used }: ScanStep): Promise<void> {
    const runs = await runsOf(this.statement, scan.args, frames);
    let staged: Staged;
    if (scan.kind === 'call') staged = await this.#call(scan, runs);
    else if (scan.kind === 'bucket') staged = await this.#bucket(scan, filters);
    else if (scan.kind === 'objects') staged = await stagePath(this.statement, this.paths.get(scan.node)!, used);
    else if (scan.kind === 'read') staged = await this.#read(scan, runs);
    else staged = await this.#contents(scan, runs);
    this.statement.scans.set(scan, { ...staged, ordinal: 'place', keys: runs.keys });
  }

  async #call(scan: ScanOf<'call'>, runs: Runs): Promise<Staged> {
    const { source, procedure, names, fields } = scan;
    const { context } = this.statement.workspace;
    const rowsOf = async ([run, values]: [number, Value[]]): Promise<Batch> => {
      if (runs.keys && namesNoObject(scan, values)) return [];
      const call = { source, procedure, args: Object.fromEntries(names.map((name, index) => [name, values[index]!])) };
      const found: Batch = [];
      for await (const row of context.call(source, procedure, call.args)) {
        this.statement.objects.note(call, row);
        found.push([run, ...fields.map(({ name }) => row[name] ?? null)]);
      }
      return found;
    };
    const rows: Batch = [];
    for await (const found of inOrder((await runs.values()).entries(), rowsOf))
      for (const row of found)
        rows.push(row.map((value) => (value instanceof Lob ? this.lobs.push(value) - 1 : value)));
    return { ...localRows(scan, rows), constants: !runs.keys && rows.length === 1 ? rows[0]!.slice(1) : undefined };
  }

  async #bucket(scan: ScanOf<'bucket'>, filters: readonly Expression[]): Promise<Staged> {
    const rows: Batch = [];
    for await (const batch of this.statement.workspace.context.listBucket(
      scan.source,
      keyPrefix(scan.fields[0]!, filters),
    ))
      for (const row of batch) rows.push([0, ...row]);
    return localRows(scan, rows);
  }

  /** The input of each run that has one. */
  #lobsOf({ args }: Scan, runs: Batch): Map<number, Lob> {
    const lobs = new Map<number, Lob>();
    runs.forEach(([input], run) => {
      if (input === null || input instanceof Lob) return void (input && lobs.set(run, input));
      lobs.set(run, isHandle(args[0]!) ? this.lobs[input as number]! : Lob.of(input as string | Uint8Array));
    });
    return lobs;
  }

  async #read(scan: ScanOf<'read'>, runs: Runs): Promise<Staged> {
    const { statement } = this;
    const [input] = scan.args;
    if (runs.keys && runs.known.slice(1).includes(undefined))
      throw refusal('a PASSING value or DEFAULT that depends on a row');
    const isColumn = runs.keys !== undefined && !isHandle(input!);
    if (isColumn && !isTextual(input!.type)) throw refusal(`a table function over a column of type ${input!.type}`);
    const values = isColumn ? [] : await runs.values();
    const spec = scan.spec(values[0] ?? runs.known.map((value) => value ?? null));
    const inputs = isColumn ? columnInputs(runs.keys!.table) : await this.#inputs(this.#lobsOf(scan, values), spec);
    return readerFor(spec)(statement, inputs);
  }

  /** Spark passes over an empty file, so our own reader says what becomes of one. */
  async #inputs(lobs: Map<number, Lob>, spec: TableSpec): Promise<Inputs> {
    const { context, notes } = this.statement.workspace;
    for (const [run, { source }] of lobs) {
      notes.push(`${source.key ?? 'A text'}: ${source.size} bytes, read by Spark`);
      if (source.size !== 0) continue;
      lobs.delete(run);
      const reading = { limits: context.session.limits, warn: context.warn };
      for await (const batch of readTable(Lob.of('', source.key), spec, reading)) void batch;
    }
    return inputsOf(this.statement, lobs);
  }

  async #contents(scan: Scan, runs: Runs): Promise<Staged> {
    const given = await runs.values();
    const all = this.#lobsOf(scan, given);
    const filled = new Map([...all].filter(([, { source }]) => source.size !== 0));
    const others = given.flatMap((_, run) => (filled.has(run) ? [] : [[run, all.has(run) ? '' : null]]));
    return stageContents(this.statement, await inputsOf(this.statement, filled), others);
  }
}
