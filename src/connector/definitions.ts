import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { timestampAt } from '../core/calendar.js';
import { OWNER, type Caller } from '../core/caller.js';
import { messageOf, S3RowsError, type Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { FunctionDefinition, Session } from '../functions/definition.js';
import { definitionOf, type UserFunction } from '../functions/user-function.js';
import type { Schemas } from '../sql/schema.js';
import { bindDefinitions, checkDefinitions, type BoundDefinitions } from '../vdb/check.js';
import { refuseFaults, type Findings } from '../vdb/findings.js';
import type { Vdb } from '../vdb/load.js';
import { restrictVdb, rolesHeld, withRoles } from '../vdb/roles.js';
import { systemTables } from '../vdb/system.js';
import type { Call } from './call.js';
import type { CallOptions, ConnectorOptions } from './options.js';
import { WorkbookImports } from './workbook-imports.js';

export function newSession(
  { properties = {} }: ConnectorOptions,
  limits: Limits,
  { caller = OWNER, payload }: CallOptions = {},
): Session {
  return {
    id: randomUUID(),
    caller,
    payload,
    properties,
    now: timestampAt(BigInt(Date.now()) * 1000n)!,
    limits,
    state: new Map(),
  };
}

async function functionsIn(path: string): Promise<readonly UserFunction[]> {
  try {
    const module = (await import(pathToFileURL(resolve(path)).href)) as { default?: UserFunction | UserFunction[] };
    if (!module.default) throw new Error('it has no default export');
    return [module.default].flat();
  } catch (error) {
    throw new S3RowsError('invalid_configuration', `The function module ${path} cannot be loaded: ${messageOf(error)}`);
  }
}

/** One state of the VDB file: it changes when a workbook's tables are imported. */
interface State {
  readonly vdb: Vdb;
  readonly schemas: Schemas;
  /** What callers may name, by the data roles that they hold. */
  readonly restricted: Map<string, Schemas>;
  checked?: { readonly bound: BoundDefinitions; readonly findings: Findings };
}

/** Everything that a connector's statements can name. */
export class Definitions {
  readonly #userFunctions: FunctionDefinition[] = [];
  readonly #imports: WorkbookImports;
  #state: State;
  #loaded: Promise<void> | undefined;
  #importing: Promise<void> | undefined;

  constructor(
    vdb: Vdb,
    private readonly options: ConnectorOptions,
    private readonly limits: Limits,
    /** Starts a call with the owner's rights, to read the workbooks whose tables are imported. */
    newCall: () => Call,
  ) {
    this.#imports = new WorkbookImports(vdb, newCall);
    this.#state = this.#stateOf(this.#imports.vdb);
    for (const userFunction of options.functions ?? []) this.register(userFunction);
    // Views may call the functions of modules, which cannot be loaded at once.
    const findings = options.functionModules?.length ? vdb.findings : this.#bind(this.#state).findings;
    refuseFaults(findings, () => this.#inspect());
  }

  /** With no data role applied. */
  get schemas(): Schemas {
    return this.#state.schemas;
  }

  /** What is amiss in the VDB file, though it loads. Complete once {@link ready} has resolved. */
  get warnings(): readonly Warning[] {
    return this.#state.checked?.findings.warnings ?? [];
  }

  /** What a caller can name, and the caller with the data roles that their own roles map to. */
  seenBy(caller: Caller = OWNER): { readonly schemas: Schemas; readonly caller: Caller } {
    const state = this.#state;
    if (state.vdb.roles.length === 0) return { schemas: state.schemas, caller };
    const held = rolesHeld(state.vdb.roles, caller);
    const key = JSON.stringify(held.map(({ name }) => name));
    const schemas = state.restricted.get(key) ?? this.#schemasOf(restrictVdb(state.vdb, held), () => state);
    state.restricted.set(key, schemas);
    return { schemas, caller: withRoles(caller, held) };
  }

  register(userFunction: UserFunction): void {
    const definition = definitionOf(userFunction);
    if (this.#userFunctions.some(({ name }) => name === definition.name)) {
      throw new S3RowsError(
        'invalid_configuration',
        `The user-defined function ${userFunction.name} is already registered.`,
      );
    }
    this.#userFunctions.push(definition);
  }

  /** A workbook that could not be read at the start is tried again here, so that it may be stored later. */
  async ready(): Promise<void> {
    const isFirst = !this.#loaded;
    await (this.#loaded ??= this.#inspect().then((findings) => refuseFaults(findings, async () => findings)));
    if (isFirst || !this.#imports.isDue) return;
    await (this.#importing ??= this.#importLate().finally(() => (this.#importing = undefined)));
  }

  #schemasOf(vdb: Vdb, state: () => State): Schemas {
    const system = systemTables(vdb, () => state().checked?.bound);
    return { ...vdb, tables: [...vdb.tables, ...system], userFunctions: this.#userFunctions };
  }

  #stateOf(vdb: Vdb): State {
    const state: State = { vdb, schemas: this.#schemasOf(vdb, () => state), restricted: new Map() };
    return state;
  }

  #bind(state: State): NonNullable<State['checked']> {
    return (state.checked ??= bindDefinitions(state.vdb, state.schemas, newSession(this.options, this.limits)));
  }

  async #check(state: State): Promise<Findings> {
    const { bound, findings } = this.#bind(state);
    await checkDefinitions(bound, findings);
    return findings;
  }

  async #inspect(): Promise<Findings> {
    for (const path of this.options.functionModules ?? [])
      for (const each of await functionsIn(path)) this.register(each);
    if (this.#imports.isDue && this.#state.vdb.findings.faults.length === 0) {
      await this.#imports.run();
      this.#state = this.#stateOf(this.#imports.vdb);
    }
    return this.#check(this.#state);
  }

  /** Tables that do not fit the file's views or roles stay out, and the rest of the file stays in use. */
  async #importLate(): Promise<void> {
    const imported = await this.#imports.run();
    if (imported.length === 0) return;
    const [fault] = (await this.#check(this.#stateOf(this.#imports.vdb))).faults;
    if (fault) this.#imports.withdraw(imported, fault);
    const state = this.#stateOf(this.#imports.vdb);
    await this.#check(state);
    this.#state = state;
  }
}
