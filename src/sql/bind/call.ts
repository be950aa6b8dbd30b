import { suggestion } from '../../core/nearest.js';
import { arrayOf, isArrayType, itemType, type DataType } from '../../core/types.js';
import { findFunction, FUNCTIONS } from '../../functions/catalog.js';
import type { FunctionDefinition, ParameterType, Signature } from '../../functions/definition.js';
import { sameName, type VirtualFunction } from '../schema.js';
import type { Call } from '../syntax.js';
import type { Expression } from '../tree.js';
import { hasSubquery } from '../walk.js';
import { bindAggregate, isAggregate } from './aggregate.js';
import { cast, coerce, commonType, conversionCost, unify } from './coercion.js';
import { bindExpression, compare, sharing } from './expression.js';
import { bindNamedTable } from './from.js';
import { literal, reference } from './nodes.js';
import { failure, findObject, newField, scopeOfDefinition, type Scope } from './scope.js';

/** The type of each argument under a signature, and the type that `T` stands for. */
function instantiate(
  signature: Signature,
  args: readonly Expression[],
): { types: DataType[]; t: DataType } | undefined {
  const { parameters, variadic } = signature;
  if (variadic ? args.length < parameters.length - 1 : args.length !== parameters.length) return undefined;
  const declared = args.map((_, index) => parameters[Math.min(index, parameters.length - 1)]!);
  const generic = args.flatMap(({ type }, index) => {
    if (declared[index] === 'T') return [type];
    return declared[index] === 'T[]' && isArrayType(type) ? [itemType(type)] : [];
  });
  const common = commonType(generic);
  if (!common) return undefined;
  const t = common === 'null' ? 'string' : common;
  return { t, types: declared.map((type, index) => (type === 'any' ? args[index]!.type : substitute(type, t))) };
}

const substitute = (type: Exclude<ParameterType, 'any'>, t: DataType): DataType =>
  type === 'T' ? t : type === 'T[]' ? arrayOf(t) : type;

/** A call of a catalog or user function, by the signature that needs the least converting. */
export function applyFunction(
  scope: Scope,
  at: number,
  definition: FunctionDefinition,
  args: readonly Expression[],
): Expression {
  let best: { signature: Signature; types: DataType[]; t: DataType; cost: number } | undefined;
  for (const signature of definition.signatures) {
    const fit = instantiate(signature, args);
    const cost = fit?.types.reduce((sum, type, index) => sum + conversionCost(args[index]!, type), 0) ?? Infinity;
    if (fit && cost < (best?.cost ?? Infinity)) best = { signature, ...fit, cost };
  }
  if (!best) {
    const offered = definition.signatures.map(
      ({ parameters, variadic }) => `(${parameters.join(', ')}${variadic ? '...' : ''})`,
    );
    const message = `${definition.name} does not take (${args.map(({ type }) => type).join(', ')}). It takes ${offered.join(' or ')}.`;
    throw failure(scope, at, 'type_mismatch', message);
  }
  const { signature, types, t } = best;
  const type = substitute(signature.returns, t);
  const converted = args.map((arg, index) => cast(scope, at, arg, types[index]!));
  const values = converted.flatMap((arg) => (arg.kind === 'literal' ? [arg.value] : []));
  if (definition.varies === 'session' && signature.evaluate && values.length === args.length) {
    const skipped = !signature.acceptsNull && values.includes(null);
    return literal(type, skipped ? null : signature.evaluate(values, scope.binding.session, types));
  }
  return { kind: 'function', type, definition, signature, args: converted };
}

export const callBuiltIn = (scope: Scope, at: number, name: string, ...args: Expression[]): Expression =>
  applyFunction(scope, at, findFunction(name)!, args);

export function expectCount(scope: Scope, call: Call, least: number, most = least): void {
  if (call.args.length >= least && call.args.length <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `${least} or more` : `${least} to ${most}`;
  throw failure(
    scope,
    call.at,
    'invalid_query',
    `${call.name} takes ${wanted} arguments, but has ${call.args.length}.`,
  );
}

export function applyVirtual(
  scope: Scope,
  at: number,
  definition: VirtualFunction,
  args: readonly Expression[],
): Expression {
  const { name, parameters, body, returns } = definition;
  const values = parameters.map((parameter, index) =>
    coerce(scope, at, args[index]!, parameter.type, `${name}'s ${parameter.name}`),
  );
  const expand = (actual: readonly Expression[]): Expression => {
    const inner = scopeOfDefinition(
      scope,
      at,
      definition,
      actual.map((value, index) => ({ name: parameters[index]!.name, value })),
    );
    return cast(inner, body.at, bindExpression(inner, body), returns);
  };
  const share = (done: readonly Expression[]): Expression =>
    done.length === values.length
      ? expand(done)
      : sharing(scope, values[done.length]!, (shared) => share([...done, shared]));
  const shared = share([]);
  // A scan inside the body must see the arguments themselves, to learn which objects it needs.
  return hasSubquery(shared) ? expand(values) : shared;
}

function lookup(scope: Scope, call: Call): Expression {
  expectCount(scope, call, 4);
  const [table, returned, key] = call.args.slice(0, 3).map((arg) => {
    const name = bindExpression(scope, arg);
    if (name.kind === 'literal' && typeof name.value === 'string') return name.value;
    throw failure(scope, arg.at, 'invalid_query', 'LOOKUP takes its table and its two columns as text literals.');
  }) as [string, string, string];
  const { leaf: from } = bindNamedTable(scope, table.split('.'), call.at, true);
  const [value, keyColumn] = [returned, key].map((name) => {
    const field = from.fields.find((candidate) => sameName(candidate.name, name));
    if (field) return reference(field);
    throw failure(
      scope,
      call.at,
      'unknown_name',
      `${table} has no column ${name}.${suggestion(
        name,
        from.fields.map((each) => each.name),
      )}`,
    );
  }) as [Expression, Expression];
  const where = compare(scope, call.at, '=', keyColumn, bindExpression(scope, call.args[3]!));
  const fields = [newField(scope, returned, value.type)];
  return {
    kind: 'subquery',
    type: value.type,
    args: [],
    query: { kind: 'select', fields, values: [value], from, where },
  };
}

function coalesce(scope: Scope, call: Call, most: number): Expression {
  expectCount(scope, call, 2, most);
  const args = unify(
    scope,
    call.at,
    call.args.map((arg) => bindExpression(scope, arg)),
    `The arguments of ${call.name}`,
  );
  return { kind: 'coalesce', type: args[0]!.type, args };
}

function nullIf(scope: Scope, call: Call): Expression {
  expectCount(scope, call, 2);
  const [first, second] = call.args.map((arg) => bindExpression(scope, arg)) as [Expression, Expression];
  const common = commonType([first.type, second.type]);
  const type = !common || common === 'string' ? first.type : common;
  return sharing(scope, first, (value) => {
    const args = [compare(scope, call.at, '=', value, second), literal(type, null), cast(scope, call.at, value, type)];
    return { kind: 'case', type, args };
  });
}

/** Functions whose arguments are not all computed, or are not values. */
const FORMS: Readonly<Record<string, (scope: Scope, call: Call) => Expression>> = {
  COALESCE: (scope, call) => coalesce(scope, call, Infinity),
  IFNULL: (scope, call) => coalesce(scope, call, 2),
  NVL: (scope, call) => coalesce(scope, call, 2),
  NULLIF: nullIf,
  LOOKUP: lookup,
};

export function bindCall(scope: Scope, call: Call): Expression {
  const { userFunctions, virtualFunctions } = scope.binding.schemas;
  const name = call.name.toUpperCase().replace(/^SYS\./, '');
  if (isAggregate(name)) return bindAggregate(scope, { ...call, name });
  const virtual = findObject(scope, virtualFunctions, call.name.split('.'), call.at);
  const found = userFunctions.find((candidate) => sameName(candidate.name, name)) ?? findFunction(name);
  if (found?.translatedOnly && !virtual)
    throw failure(scope, call.at, 'unsupported', `${name} can be translated, but a query cannot call it.`);
  const definition = found?.hidden ? undefined : found;
  if (!virtual && !definition && !FORMS[name]) {
    const known = [...FUNCTIONS, ...userFunctions, ...virtualFunctions]
      .filter(({ hidden }) => !hidden)
      .map((each) => each.name);
    throw failure(scope, call.at, 'unknown_name', `There is no function ${call.name}.${suggestion(name, known)}`);
  }
  if (call.star || call.distinct || call.filter || call.window || call.orderBy?.length) {
    throw failure(
      scope,
      call.at,
      'invalid_query',
      `${call.name} is not an aggregate, so it takes no *, DISTINCT, ORDER BY, FILTER or OVER.`,
    );
  }
  if (!virtual && FORMS[name]) return FORMS[name](scope, call);
  const args = call.args.map((arg) => bindExpression(scope, arg));
  if (!virtual) return applyFunction(scope, call.at, definition!, args);
  expectCount(scope, call, virtual.parameters.length);
  return applyVirtual(scope, call.at, virtual, args);
}
