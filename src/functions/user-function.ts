import { S3RowsError, messageOf, quoted } from '../core/errors.js';
import { isArrayType, isBinary, itemType, teiidTypeNamed } from '../core/types.js';
import type { DataType, ScalarType, Value, ValueOf } from '../core/types.js';
import { parseValue } from '../core/value-text.js';
import type { FunctionDefinition } from './definition.js';
import { RESERVED_NAMES } from './reserved.js';

type DeclaredType = Exclude<ScalarType, 'null'> | `${Exclude<ScalarType, 'null'>}[]`;

type ArgumentsOf<Types extends readonly DeclaredType[], NullOnNull extends boolean> = {
  -readonly [Index in keyof Types]: ValueOf<Types[Index]> | (NullOnNull extends true ? never : null);
};

/** A function that SQL can call by name. Make one with {@link defineFunction}. */
export interface UserFunction {
  /** Letters, digits and `_`, in any case; not the name of one of Teiid's functions. It wins over any other built-in one. */
  readonly name: string;
  readonly parameters: readonly DeclaredType[];
  readonly returns: DeclaredType;
  /** The same arguments always give the same result, so a call may be computed once. True by default. */
  readonly deterministic?: boolean;
  /** A null argument gives null without a call. True by default. */
  readonly nullOnNull?: boolean;
  /** A line for `/v1/functions`. */
  readonly doc?: string;
  /** Takes one argument for each parameter. It must not be async. */
  readonly evaluate: (...values: never) => unknown;
}

/**
 * Declares a function for the connector's `functions` option. TypeScript infers the types of `evaluate`.
 *
 * @example
 * defineFunction({ name: 'gross', parameters: ['double'], returns: 'double', evaluate: (net) => net * 1.2 });
 */
export function defineFunction<
  const Types extends readonly DeclaredType[],
  Returns extends DeclaredType,
  NullOnNull extends boolean = true,
>(
  userFunction: Omit<UserFunction, 'parameters' | 'returns' | 'nullOnNull' | 'evaluate'> & {
    readonly parameters: Types;
    readonly returns: Returns;
    readonly nullOnNull?: NullOnNull;
    readonly evaluate: (...values: ArgumentsOf<Types, NullOnNull>) => ValueOf<Returns> | null;
  },
): UserFunction {
  return userFunction;
}

/** What `typeof` may say of a result, for the types whose values are not strings. */
const KINDS: Partial<Record<DataType, readonly string[]>> = {
  ...{ boolean: ['boolean'], byte: ['number'], short: ['number'], integer: ['number'] },
  ...{ float: ['number'], double: ['number'], long: ['bigint', 'number'], biginteger: ['bigint', 'number'] },
};

/** A result in its type's own form, or undefined when it is not of that type. */
function checked(result: unknown, type: DataType): Value | undefined {
  if (result === null) return null;
  if (isArrayType(type)) {
    const items = Array.isArray(result) ? Array.from(result, (item) => checked(item, itemType(type))) : [undefined];
    return items.includes(undefined) ? undefined : (items as Value[]);
  }
  if (isBinary(type)) return result instanceof Uint8Array ? result : undefined;
  if (!(KINDS[type] ?? ['string']).includes(typeof result)) return undefined;
  const imprecise = typeof result === 'number' && KINDS[type]!.includes('bigint') && !Number.isSafeInteger(result);
  return imprecise ? undefined : parseValue(String(result), type);
}

function call({ evaluate }: UserFunction, name: string, returns: DataType, values: readonly Value[]): Value {
  let result: unknown;
  try {
    result = (evaluate as (...values: readonly Value[]) => unknown)(...values);
  } catch (error) {
    throw new S3RowsError(
      'evaluation_failed',
      `The function ${name} failed: ${messageOf(error)}`,
      {},
      { cause: error },
    );
  }
  const value = checked(result, returns);
  if (value !== undefined) return value;
  // Nothing else will ever wait for it, and a rejection that nobody handles ends the process.
  if (result instanceof Promise) result.catch(() => undefined);
  const got =
    result instanceof Promise ? 'a promise (it must not be async)' : `the ${typeof result} ${quoted(String(result))}`;
  throw new S3RowsError(
    'evaluation_failed',
    `The function ${name} is declared to return ${returns}, but returned ${got}.`,
  );
}

/** The catalog entry for a user's function, which may come from a module that no compiler has checked. */
export function definitionOf(userFunction: UserFunction): FunctionDefinition {
  const { name, parameters, returns, deterministic = true, nullOnNull = true, doc, evaluate } = userFunction ?? {};
  const refuse = (reason: string): never => {
    throw new S3RowsError('invalid_configuration', `The user-defined function ${quoted(String(name))} ${reason}.`);
  };
  if (typeof name !== 'string' || !/^[A-Za-z]\w*$/.test(name))
    refuse('needs a name of letters, digits and _ that starts with a letter');
  if (RESERVED_NAMES.has(name.toUpperCase())) refuse('has the name of a built-in function. Choose another');
  if (!Array.isArray(parameters) || typeof evaluate !== 'function')
    refuse('needs a list of parameters and an evaluate function');
  const typeOf = (type: unknown): DataType =>
    teiidTypeNamed(String(type)) ?? refuse(`has the unknown type ${quoted(String(type))}`);
  const resultType = typeOf(returns);
  return {
    name: name.toUpperCase(),
    group: 'User-defined',
    doc: doc ?? 'A user-defined function.',
    userDefined: true,
    varies: deterministic ? undefined : 'row',
    signatures: [
      {
        parameters: parameters.map(typeOf),
        returns: resultType,
        acceptsNull: !nullOnNull,
        evaluate: (values) => call(userFunction, name, resultType, values),
      },
    ],
  };
}
