import type { DataType } from '../../core/types.js';
import type * as syntax from '../syntax.js';
import type { Field, Leaf, Query } from '../tree.js';
import { freeFields } from '../walk.js';
import { cast, commonDeclared, commonType, unify } from './coercion.js';
import { bindDescribe, bindShowTables, bindSummarize } from './describe.js';
import { bindExec } from './exec.js';
import { bindExpression } from './expression.js';
import { tableOf } from './from.js';
import { isHandle, literal, reference } from './nodes.js';
import { conform, derive, project, readHandle, selectAll } from './relations.js';
import { copyFields, failure, fieldLike, type Scope } from './scope.js';
import { bindSelect } from './select.js';

function checkWidths(scope: Scope, at: number, widths: readonly number[], subject: string): void {
  const other = widths.find((width) => width !== widths[0]);
  if (other !== undefined)
    throw failure(
      scope,
      at,
      'invalid_query',
      `${subject} must have as many columns each, but have ${widths[0]} and ${other}.`,
    );
}

function bindValues(scope: Scope, node: syntax.Query & { kind: 'values' }): Query {
  checkWidths(
    scope,
    node.at,
    node.rows.map((row) => row.length),
    'The rows of VALUES',
  );
  const columns = node.rows[0]!.map((_, index) =>
    unify(
      scope,
      node.at,
      node.rows.map((row) => bindExpression(scope, row[index]!)),
      `The values of column ${index + 1}`,
    ),
  );
  const fields = columns.map((values, index) =>
    fieldLike(scope, `expr${index + 1}`, { type: values[0]!.type, declared: commonDeclared(values) }),
  );
  return { kind: 'values', fields, rows: node.rows.map((_, row) => columns.map((values) => values[row]!)) };
}

/** A run of one kind of UNION is one operation, however long. */
function operandsOf(node: syntax.SetOperation): syntax.Query[] {
  const { left, right, operator, all, byName } = node;
  const continues =
    operator === 'UNION' &&
    left.kind === 'set' &&
    left.operator === operator &&
    left.all === all &&
    left.byName === byName;
  return continues ? [...operandsOf(left), right] : [left, right];
}

/** The parts of a UNION BY NAME with the same columns, in the order in which they first come. A missing one is null. */
function alignedByName(scope: Scope, at: number, parts: readonly Query[]): Query[] {
  const names = new Map<string, string>();
  for (const { name } of parts.flatMap((part) => part.fields))
    if (!names.has(name.toUpperCase())) names.set(name.toUpperCase(), name);
  return parts.map((part) => {
    const from = derive(scope, part);
    const own = new Map(from.fields.map((field) => [field.name.toUpperCase(), reference(field)]));
    if (own.size < from.fields.length)
      throw failure(scope, at, 'ambiguous_name', 'A side of UNION BY NAME has two columns of one name.');
    const values = [...names.keys()].map((name) => own.get(name) ?? literal('null', null));
    const fields = [...names.values()].map((name, index) =>
      fieldLike(scope, name, values[index]!, isHandle(values[index]!)),
    );
    return { kind: 'select', fields, values, from };
  });
}

/** The types of nested values' members, if they are known of every side. A member of two types is text. */
function commonLeaves(sides: readonly Field[]): Field['leaves'] {
  const typed = sides.filter(({ type }) => type !== 'null');
  if (typed.length === 0 || typed.some(({ leaves }) => !leaves)) return undefined;
  const types = new Map<string, DataType>();
  for (const [path, type] of typed.flatMap(({ leaves = {} }) => Object.entries(leaves)))
    types.set(path, commonType([type, types.get(path) ?? 'null']) ?? 'string');
  return Object.fromEntries(types) as Field['leaves'];
}

function bindSet(scope: Scope, node: syntax.SetOperation): Query {
  const { operator, all, at } = node;
  const written = operandsOf(node).map((operand) => bindQuery(scope, operand));
  const bound = node.byName ? alignedByName(scope, at, written) : written;
  checkWidths(
    scope,
    at,
    bound.map((part) => part.fields.length),
    `The sides of ${operator}`,
  );
  const fields = bound[0]!.fields.map(({ name }, index) => {
    const types = bound.map((part) => part.fields[index]!.type);
    const type = commonType(types);
    if (!type)
      throw failure(
        scope,
        at,
        'type_mismatch',
        `Column ${index + 1} of ${operator} has no common type: ${types.join(', ')}. Use CAST.`,
      );
    const keepsHandles = operator === 'UNION' && all && bound.every((part) => part.fields[index]!.handle);
    const declared = commonDeclared(bound.map((part) => part.fields[index]!));
    const leaves = commonLeaves(bound.map((part) => part.fields[index]!));
    return fieldLike(scope, name, { type, declared, leaves }, keepsHandles);
  });
  const parts = bound.map((part) =>
    project(scope, part, (column, index) =>
      fields[index]!.handle ? column : cast(scope, at, readHandle(scope, column), fields[index]!.type),
    ),
  );
  if (operator !== 'UNION') return { kind: 'set', operator: all ? `${operator} ALL` : operator, fields, parts };
  const union: Query = { kind: 'set', operator: 'UNION ALL', fields, parts };
  return all ? union : { ...selectAll(scope, derive(scope, union)), distinct: true };
}

const withTable = (scope: Scope, name: string, leaf: () => Leaf): Scope => ({
  ...scope,
  commonTables: new Map(scope.commonTables).set(name.toUpperCase(), leaf),
});

/** The recursive query, if the table is `first UNION step` and the step names the table. */
function bindRecursive(scope: Scope, table: syntax.CommonTable, named: (query: Query) => Query): Query | undefined {
  const { query: node, name, at } = table;
  if (
    node.kind !== 'set' ||
    node.operator !== 'UNION' ||
    node.byName ||
    !new RegExp(name.replace(/\W/g, '.'), 'i').test(scope.text.sql.slice(node.at))
  ) {
    return undefined;
  }
  const first = project(scope, named(bindQuery(scope, node.left)), readHandle.bind(undefined, scope));
  const fields = copyFields(scope, first.fields);
  const step = bindQuery(
    withTable(scope, name, () => ({ kind: 'recursion', of: fields, fields: copyFields(scope, fields) })),
    node.right,
  );
  if (!freeFields(step).has(fields[0]!)) return undefined;
  checkWidths(scope, at, [fields.length, step.fields.length], `The sides of ${name}`);
  const typed = project(scope, step, (column, index) => {
    const { type } = fields[index]!;
    if (commonType([type, column.type]) === type) return cast(scope, at, readHandle(scope, column), type);
    throw failure(
      scope,
      at,
      'type_mismatch',
      `Column ${index + 1} of ${name} starts as ${type} and goes on as ${column.type}. CAST the start.`,
    );
  });
  return { kind: 'recursive', all: node.all, fields, parts: [first, typed] };
}

function bindWith(outer: Scope, node: syntax.Query & { kind: 'with' }): Query {
  let scope = outer;
  const names = new Set<string>();
  for (const table of node.tables) {
    const { name, at, columns } = table;
    if (names.has(name.toUpperCase())) throw failure(scope, at, 'invalid_query', `WITH names ${name} twice.`);
    names.add(name.toUpperCase());
    const named = (query: Query): Query =>
      conform(
        outer,
        at,
        query,
        name,
        columns?.map((column) => ({ name: column })),
      );
    const query = bindRecursive(scope, table, named) ?? named(bindQuery(scope, table.query));
    scope = withTable(scope, name, () => derive(outer, query));
  }
  return bindQuery(scope, node.body);
}

function bindOrdered(scope: Scope, node: syntax.Query & { kind: 'ordered' }): Query {
  const { body, at } = node;
  if (body.kind === 'select') return bindSelect(scope, body, node);
  const relation = derive(scope, bindQuery(scope, body));
  const everything: syntax.Select = {
    kind: 'select',
    distinct: false,
    items: [{ kind: 'star', qualifier: [], at }],
    at,
  };
  return bindSelect(scope, everything, node, { relation, tables: [tableOf([], relation)] });
}

export function bindQuery(scope: Scope, node: syntax.Query): Query {
  switch (node.kind) {
    case 'select':
      return bindSelect(scope, node);
    case 'values':
      return bindValues(scope, node);
    case 'set':
      return bindSet(scope, node);
    case 'with':
      return bindWith(scope, node);
    case 'ordered':
      return bindOrdered(scope, node);
    case 'describe':
      return bindDescribe(scope, bindQuery(scope, node.query));
    case 'summarize':
      return bindSummarize(scope, node.at, bindQuery(scope, node.query));
    case 'showTables':
      return bindShowTables(scope);
    case 'exec': {
      const query = bindExec(scope, node);
      if (query.fields.length > 0) return query;
      throw failure(
        scope,
        node.at,
        'invalid_query',
        `${node.name.join('.')} gives no rows, so it must be a statement of its own.`,
      );
    }
  }
}
