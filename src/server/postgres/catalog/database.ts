// A DuckDB instance for one query of the catalog. It holds what one caller may see, and can reach nothing else.
import * as duckdb from '@duckdb/node-api';
import { parse, stringify } from 'lossless-json';
import { abortError, messageOf, S3RowsError } from '../../../core/errors.js';
import type { Value } from '../../../core/types.js';
import { PgError } from '../errors.js';
import { typeCalled, type PgType } from '../types.js';
import { parseText } from '../values/text.js';
import { CONTENTS, type Row } from './contents.js';
import { FUNCTIONS, MACROS, type CatalogFunction, type Context } from './functions.js';
import type { Relation } from './relations.js';
import { PREFIX, tableNameOf, type Rewritten } from './rewrite.js';
import { storedType } from './spelling.js';
import type { Node } from './tree.js';

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  memory_limit: '256MB',
  temp_directory: '',
  threads: '1',
  default_null_order: 'nulls_last_on_asc_first_on_desc',
  enable_external_access: 'false',
};

const RETURNS: Readonly<Record<CatalogFunction['returns'], duckdb.DuckDBType>> = {
  text: duckdb.VARCHAR,
  _text: duckdb.LIST(duckdb.VARCHAR),
  bool: duckdb.BOOLEAN,
  int4: duckdb.INTEGER,
  int8: duckdb.BIGINT,
  oid: duckdb.UINTEGER,
};

const PG_NAMES: Readonly<Record<string, string>> = {
  BOOLEAN: 'bool',
  TINYINT: 'int2',
  SMALLINT: 'int2',
  INTEGER: 'int4',
  UINTEGER: 'oid',
  BIGINT: 'int8',
  HUGEINT: 'numeric',
  DECIMAL: 'numeric',
  FLOAT: 'float4',
  DOUBLE: 'float8',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_TZ: 'timestamptz',
};

function pgTypeFor(type: duckdb.DuckDBType): PgType {
  if (type.alias === 'JSON') return typeCalled('json');
  if (type.typeId !== duckdb.DuckDBTypeId.LIST) return typeCalled(PG_NAMES[duckdb.DuckDBTypeId[type.typeId]] ?? 'text');
  const item = pgTypeFor(type.valueType);
  return typeCalled(item.item ? 'text' : `_${item.name}`);
}

function valueFor(value: duckdb.DuckDBValue, type: PgType): Value {
  const { item } = type;
  if (item && value instanceof duckdb.DuckDBListValue) return value.items.map((each) => valueFor(each, item));
  return value === null ? null : (parseText(String(value), type) ?? null);
}

function blankOf({ schema }: Relation, type: string): Row[string] {
  if (type === 'bool') return false;
  if (type === 'char') return '';
  return schema === 'pg_catalog' && /^(?:oid|regproc|int|float)/.test(type) ? 0 : null;
}

const STATES: readonly (readonly [RegExp, string])[] = [
  [/^Binder Error: .*(?:column|Referenced)/i, '42703'],
  [/^Catalog Error/, '42P01'],
  [/^Conversion Error/, '22P02'],
  [/^Out of Memory/, '53200'],
];

export class CatalogDatabase {
  /** What one of our functions threw, which DuckDB passes on only as text. */
  #thrown: unknown;
  readonly #interrupt = (): void => this.connection.interrupt();

  static async open(signal: AbortSignal | undefined): Promise<CatalogDatabase> {
    const instance = await duckdb.DuckDBInstance.create(':memory:', SETTINGS);
    const connection = await instance.connect();
    await connection.run("SET integer_division = true; SET TimeZone = 'UTC'; SET lock_configuration = true");
    return new CatalogDatabase(instance, connection, signal);
  }

  private constructor(
    private readonly instance: duckdb.DuckDBInstance,
    private readonly connection: duckdb.DuckDBConnection,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.addEventListener('abort', this.#interrupt);
  }

  /** DuckDB gives a tree only for a query, so nothing else can be run. */
  async parse(sql: string): Promise<Node> {
    const parsed = parse(await this.#text('json_serialize_sql', sql)) as {
      readonly error_message?: string;
      readonly statements?: readonly { readonly node: Node }[];
    };
    const [statement, second] = parsed.statements ?? [];
    if (statement && !second) return statement.node;
    throw new S3RowsError('syntax_error', `This query of the catalog cannot be read: ${parsed.error_message}.`);
  }

  /** Makes the tables and functions that a query names. */
  async furnish({ relations, functions }: Rewritten, context: Context): Promise<void> {
    for (const relation of relations)
      await this.#createTable(relation, CONTENTS[relation.name]?.(context.catalog) ?? []);
    for (const name of functions) {
      const definition = FUNCTIONS.get(name);
      if (definition) this.#register(name, definition, context);
      else await this.connection.run(`CREATE MACRO "${PREFIX}${name}"${MACROS.get(name)}`);
    }
  }

  /** The types that DuckDB can work out for the parameters, by their numbers. */
  async parameterTypes({ tree }: Rewritten): Promise<Map<number, PgType>> {
    const statement = await this.#guarded(async () => this.connection.prepare(await this.#sqlOf(tree)));
    const types = new Map<number, PgType>();
    for (let index = 1; index <= statement.parameterCount; index++) {
      if (statement.parameterTypeId(index) === duckdb.DuckDBTypeId.INVALID) continue;
      types.set(Number(statement.parameterName(index)), pgTypeFor(statement.parameterType(index)));
    }
    return types;
  }

  async run({ tree }: Rewritten): Promise<{ names: string[]; types: PgType[]; rows: Value[][] }> {
    const result = await this.#guarded(async () => this.connection.runAndReadAll(await this.#sqlOf(tree)));
    const types = result.columnTypes().map(pgTypeFor);
    const rows = result.getRows().map((row) => types.map((type, index) => valueFor(row[index] ?? null, type)));
    return { names: result.columnNames(), types, rows };
  }

  close(): void {
    this.signal?.removeEventListener('abort', this.#interrupt);
    this.connection.closeSync();
    this.instance.closeSync();
  }

  async #text(name: string, argument: string): Promise<string> {
    const result = await this.connection.runAndReadAll(`SELECT ${name}(CAST($1 AS VARCHAR))`, [argument]);
    return String(result.value(0, 0));
  }

  #sqlOf(tree: unknown): Promise<string> {
    return this.#text('json_deserialize_sql', stringify(tree) ?? '');
  }

  async #guarded<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    try {
      return await work();
    } catch (error) {
      if (this.signal?.aborted) throw abortError(this.signal);
      if (this.#thrown instanceof S3RowsError) throw this.#thrown;
      const [reason = ''] = messageOf(error)
        .replace(/^Failed to \w+ statement: /, '')
        .split('\n');
      const state = STATES.find(([pattern]) => pattern.test(reason))?.[1] ?? '0A000';
      const message = `This query of the catalog cannot be run. ${reason.replace(/^[\w ]+ Error: |pg\$(?:\w+\$)?/g, '')}`;
      throw Object.assign(new PgError(state, 'invalid_query', message), { cause: error });
    }
  }

  async #createTable(relation: Relation, rows: readonly Row[]): Promise<void> {
    const { columns } = relation;
    const shape = Object.fromEntries(columns.map(({ name, type }) => [name, storedType(type)]));
    const blanks = Object.fromEntries(columns.map(({ name, type }) => [name, blankOf(relation, type)]));
    const filled = rows.map((row) => Object.fromEntries(columns.map(({ name }) => [name, row[name] ?? blanks[name]])));
    const values = `unnest(from_json_strict(CAST($1 AS VARCHAR), '${JSON.stringify([shape])}'), max_depth := 2)`;
    await this.connection.run(`CREATE TABLE "${tableNameOf(relation)}" AS SELECT ${values}`, [JSON.stringify(filled)]);
  }

  #register(name: string, { returns, compute }: CatalogFunction, context: Context): void {
    const mainFunction: duckdb.DuckDBScalarMainFunction = (info, input, output) => {
      try {
        for (let row = 0; row < input.rowCount; row++) {
          const args = input.getRowValues(row).map((arg) => (typeof arg === 'bigint' ? Number(arg) : arg));
          const value = args[0] === null ? null : (compute(context, ...(args as never[])) ?? null);
          output.setItem(row, Array.isArray(value) ? duckdb.listValue(value) : (value as duckdb.DuckDBValue));
        }
        output.flush();
      } catch (error) {
        this.#thrown = error;
        info.setError(messageOf(error));
      }
    };
    const signature = { name: PREFIX + name, varArgsType: duckdb.ANY, returnType: RETURNS[returns] };
    const traits = { specialHandling: true, volatile: name === 'set_config' };
    this.connection.registerScalarFunction(
      duckdb.DuckDBScalarFunction.create({ ...signature, ...traits, mainFunction }),
    );
  }
}
