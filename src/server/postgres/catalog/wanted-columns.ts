// Learning a view's columns can mean reading its objects, so it is done only for the tables that a query can give.
import type { ObjectNames } from './object-names.js';
import type { TableEntry } from './snapshot.js';
import { columnOf, nodesOf, type Node } from './tree.js';

type Test = (table: TableEntry) => boolean;

function tablesIn(from: Node | undefined): string[] {
  if (from?.type === 'JOIN') return [...tablesIn(from.left), ...tablesIn(from.right)];
  return from?.table_name === undefined ? [] : [from.table_name.toLowerCase()];
}

const conjunctsOf = (node: Node): readonly Node[] =>
  node.type === 'CONJUNCTION_AND' ? (node.children ?? []).flatMap(conjunctsOf) : [node];

function constantOf(node: Node | undefined): string | undefined {
  if (node?.class === 'CAST') return constantOf(node.child);
  return node?.class === 'CONSTANT' ? String(node.value?.value) : undefined;
}

/** The test of `relname = 'a'`, `table_name IN ('a', 'b')`, `attrelid = 7` and a LIKE with no `%`. */
function testOf(condition: Node, names: ObjectNames): Test | undefined {
  const isLike = condition.function_name === '~~';
  if (!isLike && condition.type !== 'COMPARE_EQUAL' && condition.type !== 'COMPARE_IN') return undefined;
  const [subject, ...others] = condition.children ?? [condition.left, condition.right];
  const values = others.flatMap((other) => constantOf(other) ?? []);
  if (values.length < others.length) return undefined;
  const column = columnOf(subject);
  if (column === 'attrelid' && !isLike)
    return ({ oid }) => values.some((value) => names.find('regclass', value) === oid);
  if (column !== 'relname' && column !== 'table_name') return undefined;
  if (!isLike) return ({ name }) => values.includes(name);
  const [pattern = '%'] = values;
  const wanted = [...pattern.replace(/\\(.)/g, '$1')];
  const fits = (letters: string[]): boolean =>
    letters.length === wanted.length && wanted.every((letter, at) => letter === '_' || letter === letters[at]);
  return pattern.includes('%') ? undefined : ({ name }) => fits([...name]);
}

/** With a second table of names, as in a join of two tables' columns, a condition may be about either. */
function testsOf(select: Node, names: ObjectNames): Test[] {
  const tables = tablesIn(select.from_table);
  const named = tables.filter((name) => ['pg_class', 'tables', 'views', 'columns'].includes(name));
  const isPlain = named.length <= 1 && tables.filter((name) => name === 'pg_attribute').length <= 1;
  const conditions = isPlain && select.where_clause ? conjunctsOf(select.where_clause) : [];
  return conditions.flatMap((condition) => testOf(condition, names) ?? []);
}

const EMPTY_TABLES = ['pg_constraint', 'pg_index', 'pg_attrdef', 'pg_sequence', 'pg_depend', 'pg_publication_rel'];

function isEmpty(from: Node | undefined): boolean {
  if (from?.subquery) return isEmpty(from.subquery.node.from_table);
  if (from?.type !== 'JOIN') return EMPTY_TABLES.includes(from?.table_name?.toLowerCase() ?? '');
  if (from.join_type === 'INNER') return isEmpty(from.left) || isEmpty(from.right);
  return from.join_type === 'LEFT' && isEmpty(from.left);
}

function readsColumns({ from_table: from, select_list: items }: Node): boolean {
  const tables = tablesIn(from);
  if (tables.includes('pg_attribute') || tables.includes('columns')) return true;
  return [...nodesOf(items)].some((node) => columnOf(node) === 'relnatts');
}

export function tablesWanted(query: Node, tables: readonly TableEntry[], names: ObjectNames): TableEntry[] {
  const selects = [...nodesOf(query)].filter(readsColumns);
  // There are no keys or indexes, so a query that starts from them meets no column.
  const reaching = selects.filter(({ from_table: from }) => !isEmpty(from));
  const testsOfEach = reaching.map((select) => testsOf(select, names));
  return tables.filter((table) => testsOfEach.some((tests) => tests.every((test) => test(table))));
}
