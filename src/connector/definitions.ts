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
import type { Vdb } from '../vdb/load.js';
import { systemTables } from '../vdb/system.js';
import type { Call } from './call.js';
import type { CallOptions, ConnectorOptions } from './options.js';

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

/** Everything that a connector's statements can name. */
export class Definitions {
  readonly schemas: Schemas;
  readonly #userFunctions: FunctionDefinition[] = [];
  #bound: BoundDefinitions | undefined;
  #ready: Promise<void> | undefined;

  constructor(
    vdb: Vdb,
    private readonly options: ConnectorOptions,
    private readonly limits: Limits,
    /** Starts a call with the owner's rights, to read the workbooks whose tables are imported. */
    private readonly newCall?: () => Call,
  ) {
    this.schemas = {
      ...vdb,
      tables: [...vdb.tables, ...systemTables(vdb, () => this.#bound)],
      userFunctions: this.#userFunctions,
    };
    for (const userFunction of options.functions ?? []) this.register(userFunction);
    // Views may call the functions of modules, which cannot be loaded at once.
    if (!options.functionModules?.length) this.#bind();
  }

  /** What is amiss in the VDB file, though it loads. Complete once {@link ready} has resolved. */
  readonly warnings: Warning[] = [];

  /** What a caller can name, and the caller with the data roles that their own roles map to. */
  seenBy(caller: Caller = OWNER): { readonly schemas: Schemas; readonly caller: Caller } {
    return { schemas: this.schemas, caller };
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

  ready(): Promise<void> {
    return (this.#ready ??= this.#load());
  }

  #bind(): BoundDefinitions {
    return (this.#bound ??= bindDefinitions(this.schemas, newSession(this.options, this.limits)));
  }

  async #load(): Promise<void> {
    for (const path of this.options.functionModules ?? [])
      for (const each of await functionsIn(path)) this.register(each);
    await checkDefinitions(this.#bind());
  }
}
