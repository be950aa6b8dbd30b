// A view as the caller's data roles leave it: fewer rows, masked cells, and columns that may not be named.
import { denyField } from '../rights.js';
import { sameName, type Policy, type Restriction, type View } from '../schema.js';
import type { Expression, Field, Leaf, Query } from '../tree.js';
import { cast } from './coercion.js';
import { bindCondition, bindExpression } from './expression.js';
import { isHandle, literal, reference } from './nodes.js';
import { derive, readHandle } from './relations.js';
import { failure, newField, scopeOfDefinition, type Scope } from './scope.js';

function scopeOfPolicy(scope: Scope, policy: Policy, fields: readonly Field[]): Scope {
  const columns = fields.map((field) => ({ name: field.name, value: reference(field) }));
  return scopeOfDefinition(scope, policy.at, policy, columns);
}

const conditionOf = (inner: Scope, { condition }: Policy): Expression =>
  condition ? bindCondition(inner, condition) : literal('boolean', true);

function masked(scope: Scope, field: Field, fields: readonly Field[], masks: readonly Policy[]): Expression {
  const branches = masks.flatMap((policy) => {
    if (!policy.mask || !sameName(policy.mask.column, field.name)) return [];
    const inner = scopeOfPolicy(scope, policy, fields);
    const value = readHandle(inner, bindExpression(inner, policy.mask.value));
    return [conditionOf(inner, policy), cast(inner, policy.mask.value.at, value, field.type)];
  });
  if (branches.length === 0) return reference(field);
  return { kind: 'case', type: field.type, args: [...branches, readHandle(scope, reference(field))] };
}

function checkMaskedColumns(scope: Scope, fields: readonly Field[], masks: readonly Policy[]): void {
  for (const policy of masks) {
    const column = policy.mask?.column ?? '';
    if (fields.some(({ name }) => sameName(name, column))) continue;
    const inner = scopeOfPolicy(scope, policy, fields);
    throw failure(inner, policy.at, 'unknown_name', `The mask is for ${column}, which ${policy.name} does not have.`);
  }
}

function restrict(scope: Scope, query: Query, { filters, masks, denial }: Restriction): Leaf {
  const from = derive(scope, query);
  checkMaskedColumns(scope, from.fields, masks);
  const denials = from.fields.map(({ name }) => (scope.expanding.length === 0 ? denial(name) : undefined));
  const values = from.fields.map((field, index) =>
    denials[index] === undefined ? masked(scope, field, from.fields, masks) : literal(field.type, null),
  );
  const fields = from.fields.map(({ name, type }, index) => newField(scope, name, type, isHandle(values[index]!)));
  const conditions = filters.map((policy) => conditionOf(scopeOfPolicy(scope, policy, from.fields), policy));
  const anyOne: Expression = { kind: 'operator', operator: 'OR', type: 'boolean', args: conditions };
  const where = conditions.length > 1 ? anyOne : conditions[0];
  // Computed apart, so that no condition of the caller's meets a row that is filtered out and shows it in an error.
  const leaf = derive(scope, { kind: 'select', fields, values, from, where }, true);
  leaf.fields.forEach((field, index) => denials[index] !== undefined && denyField(field, denials[index]));
  return leaf;
}

/** A view's bound query as a FROM item. */
export const viewLeaf = (scope: Scope, { restriction }: View, query: Query, shared: boolean): Leaf =>
  restriction ? restrict(scope, query, restriction) : derive(scope, query, shared);
