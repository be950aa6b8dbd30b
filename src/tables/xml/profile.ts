// The rows and columns of an XML file, for a query that declares none.
import type { Warning } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { listed } from '../document/listed.js';
import type { Layout, LayoutRequest } from '../format.js';
import { fileName } from '../input/index.js';
import type { ReadContext, XmlSpec } from '../specs.js';
import { isRecord, lineOf, localPath, type Branch, type Outline } from './outline.js';
import { columnsOf, type FoundColumn } from './row-columns.js';
import { Speller } from './speller.js';
import { surveyXml, type Survey } from './survey.js';

/** The paths beside its rows that a file tells its neighbours of. */
const MOST_RIVALS = 200;

export interface XmlLayout extends Layout<XmlSpec> {
  /** It comes from the first rows only. `rows` is READ's option, under which it was found. */
  readonly cut?: { readonly rows?: string; readonly nulls?: readonly string[]; readonly outside: readonly string[] };
}

/** The table whose rows are one branch of an outline. */
export interface XmlTable {
  readonly spec: XmlSpec;
  readonly columns: readonly FoundColumn[];
  /** The paths of what the elements around the rows hold beside them. */
  readonly outside: readonly string[];
}

function pathsOutside(row: Branch, speller: Speller): string[] {
  const line = lineOf(row);
  return line.flatMap(({ parent = row }) => [
    ...[...parent.attributes.values()].map(({ name }) => `${speller.path(parent)}/@${name.qualified}`),
    ...(parent.hasText ? [`${speller.path(parent)}/text()`] : []),
    ...[...parent.children.values()].filter((child) => !line.includes(child)).map(speller.path),
  ]);
}

export function tableAt(row: Branch, outline: Outline): XmlTable {
  const speller = new Speller(outline);
  const query = speller.path(row);
  const columns = [...columnsOf(row, speller)];
  const roots = [...outline.document.children.values()];
  const hasManyRoots = roots.length > 1 || roots.some((root) => root.repeats);
  const spec: XmlSpec = {
    kind: 'xml',
    query,
    columns: columns.map(({ column }) => column),
    ...(speller.namespaces.size > 0 && { namespaces: Object.fromEntries(speller.namespaces) }),
    ...(hasManyRoots && { fragment: true }),
  };
  return { spec, columns, outside: pathsOutside(row, speller) };
}

export const outsideWarning = (file: string, query: string, outside: readonly string[]): Warning => ({
  code: 'row_path',
  detail: `The rows of ${file} are ${query}. XMLTABLE reads what is left out: ${listed(outside)}.`,
});

function warnOfRest({ spec, columns, outside }: XmlTable, file: string, context: ReadContext): void {
  if (outside.length > 0) context.warn(outsideWarning(file, spec.query, outside));
  for (const { column, joined } of columns) {
    if (!joined) continue;
    const holds = isRecord(joined) ? 'its elements as XML text' : 'several values, joined by commas';
    const advice = `XMLTABLE reads them as an array, and READ with rows=>'${localPath(joined)}' as rows.`;
    context.warn({ code: 'repeated_element', detail: `Column ${column.name} of ${file} holds ${holds}. ${advice}` });
  }
}

function emptyLayout({ outline, choice }: Survey, file: string): XmlLayout {
  const repeating = outline.branches.filter((branch) => branch.repeats);
  const paths = listed((repeating.length > 0 ? repeating : outline.branches).map(localPath));
  const advice = choice && `There is nothing at ${choice.path} in ${file}. It has ${paths}.`;
  return { evidence: [], rows: 0, complete: true, advice };
}

/** The elements that are neither above the rows nor in them, and that another file might take for its rows. */
function rivalsOf(row: Branch, { branches }: Outline): string[] {
  const line = lineOf(row);
  const isBeside = (branch: Branch): boolean => !line.includes(branch) && !lineOf(branch).includes(row);
  return branches.filter(isBeside).slice(0, MOST_RIVALS).map(localPath);
}

export async function profileXml(input: Lob, request: LayoutRequest, context: ReadContext): Promise<XmlLayout> {
  const file = fileName(input.source.key);
  const survey = await surveyXml(input, request, context);
  const { outline, choice, isCut } = survey;
  if (!choice?.branch) return emptyLayout(survey, file);
  const { branch: row, path, sure } = choice;
  const table = tableAt(row, outline);
  warnOfRest(table, file, context);
  const { rows, nulls } = request.options;
  return {
    spec: table.spec,
    evidence: table.columns.map(({ evidence }) => evidence),
    rows: row.count,
    complete: !isCut || request.extent !== 'head',
    rowPath: { path, sure, rivals: rivalsOf(row, outline) },
    absentPath: '*[0]',
    cut: isCut ? { rows, nulls, outside: table.outside } : undefined,
  };
}
