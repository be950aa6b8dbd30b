// What the catalog's entries are built from.
import { S3RowsError } from '../core/errors.js';
import type { DataType, Value, ValueOf } from '../core/types.js';
import type { ParameterType, Session, Signature, Translation } from './definition.js';

type Arguments<Types extends readonly ParameterType[]> = { readonly [Index in keyof Types]: ValueOf<Types[Index]> };

type Body<Types extends readonly ParameterType[]> = Omit<Signature, 'parameters' | 'returns' | 'evaluate'> & {
  readonly evaluate?: (values: Arguments<Types>, session: Session, types: readonly DataType[]) => Value;
};

/** A signature whose `evaluate` is typed by its parameters. */
export function signature<const Types extends readonly ParameterType[]>(
  parameters: Types,
  returns: Signature['returns'],
  body: Body<Types>,
): Signature {
  return { parameters, returns, ...body } as Signature;
}

export interface Templates {
  readonly duckdb: string;
  readonly spark: string;
}

export type Engine = keyof Templates;

export const forEachEngine = <Sql>(sql: (engine: Engine) => Sql): Record<Engine, Sql> => ({
  duckdb: sql('duckdb'),
  spark: sql('spark'),
});

/** SQL that both engines take, but for the name of the function that fails. */
export const bothEngines = (sql: string): Templates => ({
  duckdb: sql,
  spark: sql.replace(/\berror\(/g, 'raise_error('),
});

/** SQL that fails with `rule` and the value that broke it. `rule` holds no quote and no backslash. */
export const failSql = (rule: string, value?: string): string =>
  value === undefined ? `error('${rule}.')` : `error('${rule}, not ' || CAST(${value} AS STRING) || '.')`;

/** A CASE that gives null when one of the first `count` arguments is null, before any other branch can fail. */
export function unlessNull(count: number, branches: string): string {
  const tests = Array.from({ length: count }, (_, index) => `{${index}} IS NULL`);
  return `CASE WHEN ${tests.join(' OR ')} THEN NULL ${branches} END`;
}

/** Whether text can stand between single quotes in a template, for either engine. */
export const isPlainText = (text: string): boolean => !/['\\{}$\0]/.test(text);

/** Any text as a literal that may stand in a template: what looks like a placeholder is broken up. */
export function textSql(engine: Engine, text: string): string {
  const escaped = engine === 'duckdb' ? text.replaceAll("'", "''") : text.replace(/[\\']/g, '\\$&');
  return `('${escaped.replace(/\{(?=[\d*])/g, "{' || '").replaceAll('\0', "' || chr(0) || '")}')`;
}

export function fail(message: string): never {
  throw new S3RowsError('evaluation_failed', message);
}

/** For a template: a literal that is wrong is left to fail when a row needs it. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof S3RowsError && error.code !== 'internal') return undefined;
    throw error;
  }
}

/** A standard function that every database spells the same way. */
export const sameEverywhere = (count: number): Translation[] => [{ count, texts: {} }];

/** A module that is loaded only for the queries that need it. `prepare` goes in the function's definition. */
export function lazyModule<Module>(load: () => Promise<Module>): { prepare(): Promise<void>; loaded(): Module } {
  let module: Module | undefined;
  return {
    prepare: async () => {
      module ??= await load();
    },
    loaded: () => {
      if (module === undefined) throw new S3RowsError('internal', 'A function was called before it was prepared.');
      return module;
    },
  };
}
