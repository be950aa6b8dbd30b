// DuckDB's syntax tree, as `json_serialize_sql` writes it. Only the fields that are read here are named.
import { isLosslessNumber } from 'lossless-json';

export interface Node {
  /** Of an expression. */
  readonly class?: string;
  readonly type?: string;
  readonly alias?: string;
  readonly function_name?: string;
  readonly is_operator?: boolean;
  readonly children?: readonly Node[];
  readonly child?: Node;
  readonly left?: Node;
  readonly right?: Node;
  readonly column_names?: readonly string[];
  readonly value?: { readonly value?: unknown };
  readonly cast_type?: { readonly id: string; readonly type_info?: { readonly name?: string } | null };
  readonly select_list?: readonly Node[];
  readonly from_table?: Node;
  readonly where_clause?: Node | null;
  readonly cte_map?: { readonly map: readonly { readonly key: string }[] };
  readonly join_type?: string;
  readonly comparison_type?: string;
  readonly cte_name?: string;
  readonly schema_name?: string;
  readonly table_name?: string;
  readonly function?: Node;
  readonly column_name_alias?: readonly string[];
  readonly subquery?: { readonly node: Node };
}

const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && !isLosslessNumber(value);

/** A copy in which each node has been changed, after its parts. `change` is also given the node as it was. */
export function mapped<Tree>(tree: Tree, change: (node: Node, before: Node) => Node): Tree {
  if (Array.isArray(tree)) return tree.map((item: unknown) => mapped(item, change)) as Tree;
  if (!isNode(tree)) return tree;
  const parts = Object.entries(tree).map(([name, part]) => [name, mapped(part, change)]);
  return change(Object.fromEntries(parts) as Node, tree) as Tree;
}

export function* nodesOf(tree: unknown): Generator<Node> {
  if (!isNode(tree)) return;
  if (!Array.isArray(tree)) yield tree;
  for (const part of Object.values(tree)) yield* nodesOf(part);
}

export const columnOf = (node: Node | undefined): string | undefined => node?.column_names?.at(-1)?.toLowerCase();

export const constant = (text: string): Node =>
  ({
    class: 'CONSTANT',
    type: 'VALUE_CONSTANT',
    value: { type: { id: 'VARCHAR' }, is_null: false, value: text },
  }) as Node;

export const call = (name: string, children: readonly Node[], alias = ''): Node =>
  ({
    class: 'FUNCTION',
    type: 'FUNCTION',
    alias,
    function_name: name,
    children,
    order_bys: { type: 'ORDER_MODIFIER', orders: [] },
  }) as Node;
