// How an XMLTABLE is read: as a stream where its paths allow that, or else from a tree.
import { remembered } from '../../core/remembered.js';
import { isComputed, type XmlColumn, type XmlSpec } from '../specs.js';
import { isLocal, isLocalTest } from './locality.js';
import { LOCAL_NAME, QUALIFIED_NAME } from './parser/names.js';
import { parseSimplePath, type SimplePath, type Step } from './simple-path.js';
import { compileQuery, prologOf, type Query } from './xquery.js';

/** Where a streamed column's value comes from. */
export type ColumnPlan =
  | { readonly kind: 'computed' }
  /** A simple path from the row, or from its ancestor `up` levels above. */
  | { readonly kind: 'path'; readonly up: number; readonly path: SimplePath }
  /** An expression that looks only inside the row. */
  | { readonly kind: 'query'; readonly query: Query };

export interface StreamPlan {
  readonly steps: readonly Step[];
  /** A last predicate that only the whole row can answer. */
  readonly filter?: Query;
  readonly columns: readonly ColumnPlan[];
}

type Paths = Pick<XmlSpec, 'query' | 'columns' | 'namespaces' | 'inputName'>;

/** A stream keeps each element's place in the row path as the bits of a number. */
const MOST_STEPS = 30;
const RELATIVE = new RegExp(`^(?:\\*:)?${QUALIFIED_NAME}(?:\\[[^\\]]*\\])*(?://?[^\\s/[(|,]+(?:\\[[^\\]]*\\])*)*$`);
const ANCESTOR = new RegExp(`^ancestor::(${QUALIFIED_NAME})(?=/)`);
const VARIABLE = new RegExp(`^\\$(${LOCAL_NAME})(?=/)`);

/** The row query. As in Teiid, a plain path that starts with a name is looked for at any depth. */
export function rowQuery({ query }: Paths): string {
  const text = query.trim();
  return RELATIVE.test(text) ? `//${text}` : text;
}

/** A column's path from its row. As in Teiid, a leading `/` stands for the row, and not for the document. */
export function columnPath({ name, path = name }: XmlColumn): string {
  const text = path.trim();
  return text.startsWith('/') ? `.${text}` : text;
}

function planRows(paths: Paths): Omit<StreamPlan, 'columns'> | undefined {
  const { namespaces = {}, inputName } = paths;
  const text = rowQuery(paths).replace(VARIABLE, (variable, name) => (name === inputName ? '' : variable));
  const stepsOf = (part: string): readonly Step[] | undefined => {
    const path = parseSimplePath(part, namespaces);
    return path && !path.leaf && path.steps.length > 0 && path.steps.length <= MOST_STEPS ? path.steps : undefined;
  };
  const whole = stepsOf(text);
  if (whole) return { steps: whole };
  if (!text.endsWith(']')) return undefined;
  const brackets = [...text.matchAll(/\[/g)].slice(0, MOST_STEPS).map(({ index }) => index);
  const at = brackets.findLast((index) => stepsOf(text.slice(0, index)));
  if (at === undefined || !isLocalTest(text.slice(at + 1, -1), inputName)) return undefined;
  return { steps: stepsOf(text.slice(0, at))!, filter: compileQuery(`.${text.slice(at)}`, namespaces) };
}

/** `ancestor::name` as so many `..`, where the row path shows which ancestor that is. */
function withoutAncestorAxis(text: string, rowSteps: readonly Step[], { namespaces = {} }: Paths): string {
  return text.replace(ANCESTOR, (axis, name: string) => {
    const [wanted] = parseSimplePath(`/${name}`, namespaces)?.steps ?? [];
    const isExact = rowSteps.every(({ descendant, local, uri }) => !descendant && local && uri !== undefined);
    const levels = rowSteps.flatMap(({ local, uri }, index) =>
      local === wanted?.local && uri === wanted?.uri && index < rowSteps.length - 1
        ? [rowSteps.length - 1 - index]
        : [],
    );
    return isExact && levels.length === 1 ? Array(levels[0]).fill('..').join('/') : axis;
  });
}

function planColumn(column: XmlColumn, rowSteps: readonly Step[], paths: Paths): ColumnPlan | undefined {
  if (isComputed(column)) return { kind: 'computed' };
  const text = columnPath(column);
  const [, parents = '', rest] = /^(?:\/\.(?=\/|$))?((?:\/\.\.)*)([^]*)$/.exec(
    `/${withoutAncestorAxis(text, rowSteps, paths)}`,
  )!;
  const up = parents.length / 3;
  const path = parseSimplePath(rest!, paths.namespaces ?? {});
  if (path && !path.steps.some((step) => step.descendant)) {
    // Of an ancestor only its attributes and the children that a path names are kept.
    const isKept = path.steps.length > 0 ? path.steps.every((step) => step.local) : typeof path.leaf === 'object';
    if (up === 0 || isKept) return { kind: 'path', up, path };
  }
  return isLocal(text, paths.inputName) ? { kind: 'query', query: compileQuery(text, paths.namespaces) } : undefined;
}

const planOf = remembered((json): StreamPlan | undefined => {
  const paths = JSON.parse(json) as Paths;
  const rows = prologOf(paths.query) ? undefined : planRows(paths);
  const columns = rows && paths.columns.map((column) => planColumn(column, rows.steps, paths));
  return columns?.every((column) => column !== undefined) ? { ...rows!, columns } : undefined;
});

/** How to read a table as a stream; undefined when its paths need the whole document. */
export function streamPlan({ query, columns, namespaces, inputName, noInput }: XmlSpec): StreamPlan | undefined {
  return noInput ? undefined : planOf(JSON.stringify({ query, columns, namespaces, inputName }));
}
