// What a statement reaches by name, before it is bound.
import { findObject, scopeOfDefinition, type Scope } from '../bind/scope.js';
import { memberPath, readingsOf } from '../member-path.js';
import type { Defined } from '../schema.js';
import { childrenOf, type SyntaxNode } from '../syntax-walk.js';
import type { PathTable, Query, Select, Table } from '../syntax.js';

export interface References {
  /** In the order in which they are written, each with the scope of the SQL that holds it. */
  readonly paths: Map<PathTable, Scope>;
  /** Each SELECT, after those that it reads. */
  readonly selects: Map<Select, Scope>;
  /** The query that a FROM item stands for, where its columns keep their names and types. */
  readonly queries: Map<Table, Query>;
  /** From how many places each view, WITH table and derived table is read. */
  readonly readers: Map<SyntaxNode, number>;
  /** In capitals, every word that may name a column. */
  readonly names: Set<string>;
  /** The views that have a row filter, a mask or a denied column. */
  readonly restricted: Set<Defined>;
}

/** WITH tables by their names in capitals. */
type CommonTables = ReadonlyMap<string, { readonly query: Query; readonly columns?: unknown }>;

export function referencesOf(root: Scope, query: Query): References {
  const found: References = {
    paths: new Map(),
    selects: new Map(),
    queries: new Map(),
    readers: new Map(),
    names: new Set(),
    restricted: new Set(),
  };
  const { tables, procedures, virtualFunctions } = root.binding.schemas;
  const entered = new Set<Defined>();

  function countReader(read: SyntaxNode): void {
    found.readers.set(read, (found.readers.get(read) ?? 0) + 1);
  }

  function enter(scope: Scope, at: number, definition: Defined): void {
    const inner = scopeOfDefinition(scope, at, definition);
    if (entered.has(definition)) return;
    entered.add(definition);
    for (const body of childrenOf(definition)) visit(body, inner, new Map());
  }

  function read(name: readonly string[], at: number, scope: Scope, common: CommonTables): Query | undefined {
    const own = name.length === 1 ? common.get(name[0]!.toUpperCase()) : undefined;
    const view = own ? undefined : findObject(scope, tables, name, at);
    const table = view?.kind === 'view' ? view : own;
    if (view?.kind === 'view') enter(scope, at, view);
    if (table) countReader(table.query);
    const isRestricted = view?.kind === 'view' && view.restriction !== undefined;
    if (isRestricted) found.restricted.add(view);
    return table?.columns || isRestricted ? undefined : table?.query;
  }

  function follow(node: SyntaxNode, scope: Scope, common: CommonTables): void {
    const { at } = node;
    const path = node.kind === 'name' || node.kind === 'call' ? memberPath(node) : undefined;
    for (const { column } of readingsOf(path ?? [])) found.names.add(column.at(-1)!.toUpperCase());
    if (node.kind === 'path') found.paths.set(node, scope);
    if (node.kind === 'select') found.selects.set(node, scope);
    if (node.kind === 'derived') countReader(node.query);
    if (node.kind === 'named' || node.kind === 'derived') {
      const inner = node.kind === 'named' ? read(node.name, at, scope, common) : node.query;
      if (inner) found.queries.set(node, inner);
    }
    if (node.kind === 'exec') {
      const procedure = findObject(scope, procedures, node.name, at);
      if (procedure?.kind === 'virtual') enter(scope, at, procedure);
    }
    if (node.kind === 'call') {
      const called = findObject(scope, virtualFunctions, node.name.split('.'), at);
      if (called) enter(scope, at, called);
      const [table] = node.args;
      if (/^(?:SYS\.)?LOOKUP$/i.test(node.name) && table?.kind === 'literal')
        read(String(table.value).split('.'), at, scope, common);
    }
  }

  function visit(node: SyntaxNode, scope: Scope, common: CommonTables): void {
    if (node.kind !== 'with') {
      for (const child of childrenOf(node)) visit(child, scope, common);
      return follow(node, scope, common);
    }
    const inner = new Map(common);
    for (const table of node.tables) {
      const { query: body } = table;
      const mayRecur = body.kind === 'set' && body.operator === 'UNION';
      visit(mayRecur ? body.left : body, scope, inner);
      inner.set(table.name.toUpperCase(), table);
      if (mayRecur) visit(body.right, scope, inner);
    }
    visit(node.body, scope, inner);
  }

  visit(query, root, new Map());
  return found;
}
