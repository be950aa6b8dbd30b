// Gives a parsed query of the catalog PostgreSQL's meaning, and lets it name nothing of DuckDB's own.
import { S3RowsError } from '../../../core/errors.js';
import { PgError } from '../errors.js';
import { FUNCTIONS, MACROS, NATIVE_FUNCTIONS, RENAMED_FUNCTIONS } from './functions.js';
import { OBJECT_KINDS, type ObjectKind } from './object-names.js';
import { columnsOfType, findRelation, type Relation } from './relations.js';
import { call, columnOf, constant, mapped, nodesOf, type Node } from './tree.js';

/** It starts the name of each table and function of ours. */
export const PREFIX = 'pg$';

export const tableNameOf = ({ schema, name }: Relation): string => `${PREFIX}${schema}$${name}`;

const ROUTINE_COLUMNS = columnsOfType('regproc');

const BARE_FUNCTIONS = /^(?:current_(?:catalog|schema|user|role|date|timestamp)|localtimestamp|session_user|user)$/;

/** psql folds a pattern to lower case, and our names match in any case. So every match here ignores case. */
const OPERATORS: Readonly<Record<string, string>> = {
  regexp_full_match: 'matches',
  '~': 'matches',
  '~*': 'matches',
  '!~': 'mismatches',
  '!~*': 'mismatches',
};

/** In PostgreSQL's LIKE, a backslash escapes. */
const LIKES: Readonly<Record<string, string>> = {
  '~~': 'like_escape',
  '!~~': 'not_like_escape',
  '~~*': 'ilike_escape',
  '!~~*': 'not_ilike_escape',
};

export interface Rewritten {
  readonly tree: unknown;
  readonly relations: ReadonlySet<Relation>;
  /** Of `FUNCTIONS` and `MACROS`. */
  readonly functions: ReadonlySet<string>;
}

/** The kind of object whose number an expression is, if it is shown by name. */
function objectKindOf(node: Node | undefined): ObjectKind | undefined {
  if (ROUTINE_COLUMNS.has(columnOf(node) ?? '')) return 'regproc';
  const name = node?.cast_type?.type_info?.name ?? node?.function_name?.replace(/^to_/, '');
  return OBJECT_KINDS.find((kind) => kind === name?.toLowerCase());
}

/** The name that PostgreSQL gives a selected expression. */
function nameOf(node: Node): string {
  if (node.alias) return node.alias;
  if (node.class === 'CAST' && node.child) return nameOf(node.child);
  if (node.class === 'CASE') return 'case';
  if (node.type === 'OPERATOR_COALESCE') return 'coalesce';
  if (node.type === 'STRUCT_EXTRACT') return String(node.children?.[1]?.value?.value);
  const [only] = node.subquery?.node.select_list ?? [];
  if (only) return nameOf(only);
  return columnOf(node) ?? (node.is_operator ? undefined : node.function_name?.replace('_star', '')) ?? '?column?';
}

class Rewriter {
  readonly relations = new Set<Relation>();
  readonly functions = new Set<string>();

  constructor(private readonly commonTables: ReadonlySet<string>) {}

  change(node: Node, before: Node): Node {
    if (node.class === 'FUNCTION') return this.#function(node);
    if (node.class === 'CAST') return this.#cast(node, before);
    if (node.class === 'COLUMN_REF') return this.#column(node);
    if (node.class === 'SUBQUERY') return this.#subquery(node);
    if (node.type === 'BASE_TABLE') return this.#table(node);
    if (node.type === 'TABLE_FUNCTION') return this.#tableFunction(node, before);
    if (node.type === 'SHOW_REF')
      throw new S3RowsError('unsupported', 'DESCRIBE cannot stand in a query of the catalog.');
    return node.cte_map ? this.#query(node, before) : node;
  }

  #own(name: string, children: readonly Node[], alias?: string): Node {
    this.functions.add(name);
    return call(PREFIX + name, children, alias);
  }

  #shown(node: Node, before: Node | undefined): Node {
    const kind = objectKindOf(before);
    return kind ? this.#own('name_of', [{ ...node, alias: '' }, constant(kind)], node.alias) : node;
  }

  #function(node: Node): Node {
    const { children = [], alias } = node;
    const name = node.function_name?.toLowerCase() ?? '';
    const like = Object.hasOwn(LIKES, name) ? LIKES[name] : undefined;
    if (like) return call(like, [...children, constant('\\')], alias);
    const own = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : name;
    if (own && (FUNCTIONS.has(own) || MACROS.has(own))) return this.#own(own, children, alias);
    const native = node.is_operator || NATIVE_FUNCTIONS.has(name) ? name : RENAMED_FUNCTIONS.get(name);
    if (native) return { ...node, function_name: native };
    throw new PgError('42883', 'unknown_name', `A query of the catalog has no function ${name}.`);
  }

  #cast(node: Node, before: Node): Node {
    const { child, alias, cast_type: type } = node;
    const kind = objectKindOf(before);
    if (child && kind) return this.#own('oid_of', [child, constant(kind)], alias);
    return child && type?.id === 'VARCHAR' ? { ...node, child: this.#shown(child, before.child) } : node;
  }

  /** `= ANY(array)` is parsed as a subquery, whose items would not take the type of what they are compared with. */
  #subquery(node: Node): Node {
    const { select_list: [item] = [], from_table: from } = node.subquery?.node ?? {};
    const isOverArray = item?.function_name === 'unnest' && from?.type === 'EMPTY';
    if (!node.child || !isOverArray || node.comparison_type !== 'COMPARE_EQUAL') return node;
    return this.#own('is_among', [node.child, ...(item.children ?? [])], node.alias);
  }

  #column(node: Node): Node {
    const [first = '', ...rest] = node.column_names ?? [];
    if (first.toLowerCase() === 'information_schema') return { ...node, column_names: rest };
    return rest.length === 0 && BARE_FUNCTIONS.test(first.toLowerCase())
      ? this.#own(first.toLowerCase(), [], node.alias)
      : node;
  }

  #table(node: Node): Node {
    const { schema_name: schema = '', table_name: name = '' } = node;
    const renamed = (table_name: string): Node => ({ ...node, schema_name: '', table_name, alias: node.alias || name });
    if (!schema && this.commonTables.has(name.toLowerCase())) return renamed(PREFIX + name);
    const relation = findRelation(schema, name);
    if (!relation) {
      const message = `The catalog has no table ${name}. A statement reads either the catalog or your data.`;
      throw new PgError('42P01', 'unknown_name', message);
    }
    this.relations.add(relation);
    return renamed(tableNameOf(relation));
  }

  /** Any function may stand in FROM, and its one column has the table's name. */
  #tableFunction(node: Node, before: Node): Node {
    const name = before.function?.function_name ?? '';
    if (!node.function || MACROS.get(name)?.includes('AS TABLE')) return node;
    const givesRows = name === 'unnest' || name === 'generate_series';
    return {
      ...node,
      function: givesRows ? node.function : call('unnest', [call('list_value', [node.function])]),
      column_name_alias: node.column_name_alias?.length ? node.column_name_alias : [node.alias || name],
    };
  }

  #query(node: Node, before: Node): Node {
    const map = node.cte_map?.map.map((entry) => ({ ...entry, key: PREFIX + entry.key })) ?? [];
    const items = node.select_list?.map((item, index) => {
      const written = before.select_list?.[index] ?? item;
      if (item.class === 'STAR') return item;
      const value = item.function_name === 'generate_series' ? this.#own('series', item.children ?? []) : item;
      return { ...value, alias: nameOf(written) };
    });
    return {
      ...node,
      cte_map: { map },
      ...(items && { select_list: items }),
      ...(node.cte_name && { cte_name: PREFIX + node.cte_name }),
    };
  }

  /** Within a query an object is its number, and in the result its name. */
  result(node: Node, before: Node): Node {
    const { select_list: items, left, right } = node;
    if (items) return { ...node, select_list: items.map((item, at) => this.#shown(item, before.select_list?.[at])) };
    if (!left || !right || !before.left || !before.right) return node;
    return { ...node, left: this.result(left, before.left), right: this.result(right, before.right) };
  }
}

export function rewrite(query: Node): Rewritten {
  const commonTables = [...nodesOf(query)].flatMap((node) => node.cte_map?.map ?? []);
  const rewriter = new Rewriter(new Set(commonTables.map(({ key }) => key.toLowerCase())));
  const changed = mapped(query, (node, before) => rewriter.change(node, before));
  const { relations, functions } = rewriter;
  return { tree: { statements: [{ node: rewriter.result(changed, query) }] }, relations, functions };
}

/** The names under which a query selects columns of the type `"char"`, which DuckDB holds as text. */
export function letterColumns(query: Node): Set<string> {
  const names = columnsOfType('char');
  for (const item of [...nodesOf(query)].flatMap((node) => node.select_list ?? []))
    if (item.alias && names.has(columnOf(item) ?? '')) names.add(item.alias);
  return names;
}
