// From a statement's text to its bound query: parse, look into its paths, bind.
import { S3RowsError, type Warning } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { remembered } from '../core/remembered.js';
import type { Scope } from '../sql/bind/scope.js';
import { bindAction, rootScope, withParameters } from '../sql/bind/statement.js';
import { parseStatement } from '../sql/parse/statement.js';
import { isConfined } from '../sql/paths/confinement.js';
import { pathsOf, type PathUse } from '../sql/paths/index.js';
import { checkStoreRight } from '../sql/rights.js';
import type { Action, Statement } from '../sql/syntax.js';
import { SqlText } from '../sql/text.js';
import type { Query } from '../sql/tree.js';
import { scansOf } from '../sql/walk.js';
import { checkQuery } from './check.js';
import type { StatementContext } from './context.js';
import { withPlaceholders } from './parameters.js';
import type { PathTables } from './paths/index.js';
import type { PathTable } from './paths/table.js';
import { warningsOfTable } from './paths/warnings.js';
import type { Prepared } from './rows.js';
import { usedFields } from './used-fields.js';
import type { Workspace } from './workspace.js';

export { checkQuery } from './check.js';

export interface Parsed {
  readonly statement: Statement;
  /** What the statement does or, under EXPLAIN, would do. */
  readonly action: Action;
  /** It holds the statement's text and its parameters. */
  readonly scope: Scope;
}

export type PreparedStatement = Parsed & Prepared;

export type PathOpener = (uses: readonly PathUse[], action: Action) => Promise<PathTables>;

/** Of the procedures, those that write have no columns. */
export const writes = ({ kind }: Action, query: Query): boolean => kind === 'copy' || query.fields.length === 0;

/** The tables of which a query uses a column that it does not name, and that therefore was not read. */
function unproved(query: Query, paths: PathTables): Set<PathTable> {
  const used = usedFields(query);
  const tables = scansOf(query).flatMap((scan) => {
    const table = scan.kind === 'objects' ? paths.get(scan.node) : undefined;
    const isShort = table?.columns.some((column, index) => used.has(scan.fields[index]!) && !table.isProved(column));
    return table && isShort ? [table] : [];
  });
  return new Set(tables);
}

const parsers = new WeakMap<Limits, (sql: string) => Statement>();

/** It keeps the trees of a connector's latest statements, which programs send again with other parameters. */
function parserFor(limits: Limits): (sql: string) => Statement {
  const parser = parsers.get(limits) ?? remembered((sql) => parseStatement(new SqlText(sql), limits));
  parsers.set(limits, parser);
  return parser;
}

/** `partial` lets parameters be left out. The statement can then be described, but not run. */
export function parse(
  { schemas, session }: Pick<StatementContext, 'schemas' | 'session'>,
  sql: string,
  params: readonly unknown[],
  partial = false,
): Parsed {
  const text = new SqlText(sql);
  const statement = parserFor(session.limits)(sql);
  const action = statement.kind === 'explain' ? statement.action : statement;
  if (action.kind === 'copy') checkStoreRight(schemas, 'saveFile');
  const root = rootScope(text, schemas, session);
  const { parameterCount } = statement;
  const scope = partial
    ? withPlaceholders(root, { parameterCount, query: action.query }, params)
    : withParameters(root, parameterCount, params);
  return { statement, action, scope };
}

export async function prepare(workspace: Workspace, parsed: Parsed, open: PathOpener): Promise<PreparedStatement> {
  const { warn } = workspace.context;
  const { action, scope } = parsed;
  if (isConfined(scope, action.query)) {
    if (parsed.statement.kind === 'explain')
      throw new S3RowsError('forbidden', 'EXPLAIN would tell of rows or columns that data roles hide from you.');
    workspace.context.conceal();
  }
  const uses = pathsOf(scope, action.query);
  const paths: PathTables = uses.length > 0 ? await open(uses, action) : new Map();

  let warnings: Warning[] = [];
  // A binding that is thrown away must not warn. The one that is kept may also warn while it runs.
  let hear = (warning: Warning): unknown => warnings.push(warning);
  const bind = (): Query => bindAction(scope, action, { paths, warn: (warning) => hear(warning) });
  let query = bind();
  const short = paths.size > 0 ? unproved(query, paths) : new Set<PathTable>();
  if (short.size > 0) {
    for (const table of short) await table.proveEverything();
    warnings = [];
    query = bind();
  }
  await checkQuery(query);
  for (const table of new Set(paths.values())) warningsOfTable(table).forEach(warn);
  warnings.forEach(warn);
  hear = warn;
  return { ...parsed, query, paths, workspace };
}
