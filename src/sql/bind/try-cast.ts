import { canCast, castValue } from '../../core/cast.js';
import { S3RowsError } from '../../core/errors.js';
import { remembered } from '../../core/remembered.js';
import { isFloating, isTemporal, type DataType, type Value } from '../../core/types.js';
import { findFunction } from '../../functions/catalog.js';
import type { FunctionDefinition, Signature } from '../../functions/definition.js';
import type { Expression, ExpressionOf } from '../tree.js';
import { callBuiltIn } from './call.js';
import { cast, conversionCost } from './coercion.js';
import { literal } from './nodes.js';
import type { Scope } from './scope.js';

/** Null for a fault of the value. A limit that is passed is still an error. */
function orNull(compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    if (error instanceof S3RowsError && error.status === 422) return null;
    throw error;
  }
}

/** One signature for each pair of types, so that two equal calls are known to be the same. */
const signatureFor = remembered((pair): Signature => {
  const [from, to] = pair.split(' ') as [DataType, DataType];
  return { parameters: [from], returns: to, evaluate: ([value = null]) => orNull(() => castValue(value, from, to)) };
});

/** A call whose function checks that text is well formed, with null in place of its failure. */
function tolerant(call: Expression): Expression {
  const { signature } = call as ExpressionOf<'function'>;
  const evaluate: Signature['evaluate'] = (...args) => orNull(() => signature.evaluate?.(...args) ?? null);
  return { ...call, signature: { ...signature, evaluate } } as Expression;
}

/** CAST, with null for a value that the type cannot hold. */
export function tryCast(scope: Scope, at: number, value: Expression, to: DataType): Expression {
  const from = value.type;
  const isText = from === 'string' || from === 'clob';
  const checked = literal('boolean', false);
  if (isText && to === 'json') return tolerant(callBuiltIn(scope, at, 'JSONPARSE', value, checked));
  if (isText && to === 'xml')
    return tolerant(callBuiltIn(scope, at, 'XMLPARSE', literal('string', 'CONTENT'), value, checked));
  if (!canCast(from, to)) return cast(scope, at, value, to);
  if (value.kind === 'literal')
    return literal(
      to,
      orNull(() => castValue(value.value, from, to)),
    );
  const widens = conversionCost(value, to) < Infinity && !(isFloating(from) && to === 'bigdecimal');
  if (widens || isTemporal(from)) return cast(scope, at, value, to);
  const definition = findFunction('TRY_CAST') as FunctionDefinition;
  return { kind: 'function', type: to, definition, signature: signatureFor(`${from} ${to}`), args: [value] };
}
