// Makers of bound expressions.
import type { DataType, Value } from '../../core/types.js';
import type { Expression, Field, Operator } from '../tree.js';

export const literal = (type: DataType, value: Value): Expression => ({ kind: 'literal', type, value, args: [] });

export function reference(field: Field): Expression {
  const { type, declared, leaves, twin, digits } = field;
  return { kind: 'field', type, declared, leaves, twin, digits, field, args: [] };
}

export const operation = (operator: Operator, type: DataType, ...args: Expression[]): Expression => ({
  kind: 'operator',
  operator,
  type,
  args,
});

export const logical = (operator: 'AND' | 'OR', args: readonly Expression[]): Expression =>
  args.length === 1 ? args[0]! : { kind: 'operator', operator, type: 'boolean', args };

export const isPresent = (value: Expression): Expression =>
  operation('NOT', 'boolean', operation('IS NULL', 'boolean', value));

export const isHandle = (value: Expression): boolean => value.kind === 'field' && value.field.handle === true;

/** The type of a field's column in the engine, which holds a LOB's handle as its number. */
export const storedType = ({ type, handle }: Field): DataType => (handle ? 'integer' : type);

/** Whether two expressions are written the same, as GROUP BY and ORDER BY need to know. */
export function sameExpression(a: Expression, b: Expression, same = new Map<Field, Field>()): boolean {
  if (a.kind !== b.kind || a.type !== b.type || a.args.length !== b.args.length) return false;
  if (a.kind === 'field' && b.kind === 'field') return (same.get(a.field) ?? a.field) === b.field;
  if (a.kind === 'let' && b.kind === 'let') same.set(a.field, b.field);
  const traits = ['value', 'operator', 'style', 'escape', 'signature', 'query'];
  return (
    traits.every((trait) => Reflect.get(a, trait) === Reflect.get(b, trait)) &&
    a.args.every((arg, index) => sameExpression(arg, b.args[index]!, same))
  );
}
