import { suggestion } from '../../core/nearest.js';
import { arrayOf, isArrayType, itemType, type DataType } from '../../core/types.js';
import { findFunction, FUNCTIONS } from '../../functions/catalog.js';
import type { FunctionDefinition, Operand, ParameterType, Signature } from '../../functions/definition.js';
import { adviceFor } from '../../functions/lacking.js';
import { RESERVED_NAMES } from '../../functions/reserved.js';
import { sameName, type VirtualFunction } from '../schema.js';
import type { Call } from '../syntax.js';
import type { Expression } from '../tree.js';
import { hasSubquery } from '../walk.js';
import { refuseAbsent } from './absent.js';
import { bindAggregate, isAggregate } from './aggregate.js';
import { cast, coerce, commonType, conversionCost } from './coercion.js';
import { bindExpression, sharing } from './expression.js';
import { formOf } from './forms.js';
import { literal } from './nodes.js';
import { failure, findObject, scopeOfDefinition, type Scope } from './scope.js';

/** Binds a call whose arguments are not all computed, or are not all values. */
export type Form = (scope: Scope, call: Call) => Expression;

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

function substitute(type: Exclude<ParameterType, 'any'>, t: DataType): DataType {
  if (type === 'T') return t;
  return type === 'T[]' ? arrayOf(t) : type;
}

export const operandOf = (value: Expression): Operand => ({
  type: value.type,
  constant: value.kind === 'literal' ? value.value : undefined,
});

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
  const warning = definition.warning?.(args.map(operandOf));
  if (warning) scope.binding.warn?.(warning);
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
  const range = most === Infinity ? `${least} or more` : `${least} to ${most}`;
  const wanted = least === most ? `${least}` : range;
  const noun = most === 1 && least === 1 ? 'argument' : 'arguments';
  throw failure(scope, call.at, 'invalid_query', `${call.name} takes ${wanted} ${noun}, but has ${call.args.length}.`);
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

function unknownFunction(scope: Scope, call: Call, name: string): Error {
  refuseAbsent(scope, call.name.split('.'), call.at, true);
  const { userFunctions, virtualFunctions } = scope.binding.schemas;
  const offered = [...FUNCTIONS, ...userFunctions].filter(({ hidden }) => !hidden);
  const known = [
    ...offered.flatMap((each) => [each.name, ...(each.aliases ?? [])]),
    ...virtualFunctions.map((each) => each.name),
  ];
  // Any short name is near some other.
  const near =
    name.length > 3
      ? suggestion(
          name,
          known.filter((each) => name.length > 5 || each[0] === name[0]),
        )
      : '';
  const advice = adviceFor(name);
  return failure(scope, call.at, 'unknown_name', `There is no function ${call.name}.${advice ? ` ${advice}` : near}`);
}

function checkPlain(scope: Scope, call: Call): void {
  if (!call.star && !call.distinct && !call.filter && !call.window && !call.orderBy?.length) return;
  const message = `${call.name} is not an aggregate, so it takes no *, DISTINCT, ORDER BY, FILTER or OVER.`;
  throw failure(scope, call.at, 'invalid_query', message);
}

const bindArguments = (scope: Scope, call: Call): Expression[] => call.args.map((arg) => bindExpression(scope, arg));

/** A call of a function that the user or a VDB file defines, if one has the name. */
function bindOwn(scope: Scope, call: Call, name: string): Expression | undefined {
  const { userFunctions, virtualFunctions } = scope.binding.schemas;
  const virtual = findObject(scope, virtualFunctions, call.name.split('.'), call.at);
  if (virtual) {
    checkPlain(scope, call);
    expectCount(scope, call, virtual.parameters.length);
    return applyVirtual(scope, call.at, virtual, bindArguments(scope, call));
  }
  const definition = userFunctions.find((candidate) => sameName(candidate.name, name));
  if (!definition) return undefined;
  checkPlain(scope, call);
  return applyFunction(scope, call.at, definition, bindArguments(scope, call));
}

/** A user's function wins over any but Teiid's aggregates. `SYS.` before a name asks for the built-in one. */
export function bindCall(scope: Scope, call: Call): Expression {
  const name = call.name.toUpperCase().replace(/^SYS\./, '');
  const definition = findFunction(name);
  const form = formOf(definition?.name ?? name);
  const isBuiltIn = isAggregate(name)
    ? RESERVED_NAMES.has(name)
    : name.length < call.name.length && Boolean(definition ?? form);
  const own = isBuiltIn ? undefined : bindOwn(scope, call, name);
  if (own) return own;
  if (isAggregate(name)) return bindAggregate(scope, { ...call, name });
  if (definition?.translatedOnly)
    throw failure(scope, call.at, 'unsupported', `${name} can be translated, but a query cannot call it.`);
  if (form) {
    checkPlain(scope, call);
    return form(scope, { ...call, name });
  }
  if (!definition || definition.hidden) throw unknownFunction(scope, call, name);
  checkPlain(scope, call);
  return applyFunction(scope, call.at, definition, bindArguments(scope, call));
}
