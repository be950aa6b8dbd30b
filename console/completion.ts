import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { keyBeingTyped } from '../src/sql/typed-text.js';
import { getJson, list, query, type Column } from './service.js';

type Documented = readonly { readonly name: string; readonly doc: string }[];
type Procedures = readonly (Documented[number] & { readonly parameters: Documented })[];

let catalog: Promise<Completion[]> | undefined;
let recentColumns: readonly Completion[] = [];

async function loadCatalog(): Promise<Completion[]> {
  const [{ functions }, { procedures }, tables] = await Promise.all([
    getJson<{ functions: Documented }>('v1/functions'),
    getJson<{ procedures: Procedures }>('v1/procedures'),
    query("SELECT Name FROM SYS.Tables WHERE SchemaName <> 'SYS'").catch(() => ({ rows: [] })),
  ]);
  const parameters = new Map(procedures.flatMap((each) => each.parameters.map(({ name, doc }) => [name, doc])));
  return [
    ...functions.map(({ name, doc }) => ({ label: name, type: 'function', detail: 'function', info: doc })),
    ...procedures.map(({ name, doc }) => ({ label: name, type: 'method', detail: 'procedure', info: doc })),
    ...[...parameters].map(([name, doc]) => ({ label: `${name}=>`, detail: 'argument', info: doc, boost: -1 })),
    ...tables.rows.map(([name]) => ({ label: String(name), type: 'class', detail: 'table' })),
  ];
}

/** Offers the columns of the last result from now on. */
export function offerColumns(columns: readonly Column[], isKeyword: (word: string) => boolean): void {
  recentColumns = columns.map(({ name, type }) => ({
    label: name,
    apply: /^[a-z_]\w*$/i.test(name) && !isKeyword(name) ? name : `"${name.replaceAll('"', '""')}"`,
    detail: type,
    boost: 2,
  }));
}

async function completeKey(context: CompletionContext): Promise<CompletionResult | null> {
  const typed = keyBeingTyped(context.state.sliceDoc(Math.max(0, context.pos - 1200), context.pos));
  const page = typed === undefined ? undefined : await list(typed).catch(() => undefined);
  if (!page) return null;
  const keys = [...page.folders, ...page.objects.map(({ key }) => key)];
  const options = keys.map((key) => ({ label: key, apply: key.replaceAll("'", "''") }));
  return { from: context.pos - typed!.length, options };
}

/** Keys where a literal names an object; elsewhere columns, functions, procedures and tables. */
export async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const { name: token } = syntaxTree(context.state).resolveInner(context.pos, -1);
  if (token === 'String') return completeKey(context);
  const word = context.matchBefore(/\w*/)!;
  if (token.endsWith('Comment') || !(context.explicit || /^\D/.test(word.text))) return null;
  const known = await (catalog ??= loadCatalog()).catch(() => void (catalog = undefined));
  return { from: word.from, options: [...recentColumns, ...(known ?? [])], validFor: /^\w*$/ };
}
