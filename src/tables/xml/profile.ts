// The rows and columns of an XML file, for a query that declares none.
import type { Lob } from '../../core/lob.js';
import { listed } from '../document/listed.js';
import type { Layout, LayoutRequest } from '../format.js';
import { fileName } from '../input/index.js';
import type { ReadContext, XmlSpec } from '../specs.js';
import { isRecord, lineOf, localPath, Outline, type Branch } from './outline.js';
import { xmlText } from './read.js';
import { chooseRows, type RowChoice } from './row-choice.js';
import { columnsOf, type FoundColumn } from './row-columns.js';
import { Speller } from './speller.js';

/** A sample looks at so many characters at least, since a short list in a document's head may repeat too. */
const LEAST_SAMPLE_LENGTH = 64 * 1024;

export interface XmlLayout extends Layout<XmlSpec> {
  /** Why there are no columns. */
  readonly advice?: string;
  /** The rows after the sample may have other columns. */
  readonly isSampled?: boolean;
}

interface Survey {
  readonly outline: Outline;
  readonly choice: RowChoice | undefined;
  readonly isSampled: boolean;
}

async function survey(input: Lob, { options, extent }: LayoutRequest, context: ReadContext): Promise<Survey> {
  const { nulls, rows } = options;
  const source = { key: input.source.key, limits: context.limits, fragment: true };
  const outline = new Outline(source, { nulls });
  const head: string[] = [];
  let nextLook = LEAST_SAMPLE_LENGTH;
  let isCut = false;
  const isPast = (choice: RowChoice | undefined): boolean => (choice?.branch?.count ?? 0) > Number(extent);
  for await (const piece of xmlText(input, context)) {
    outline.scanner.write(piece);
    if (typeof extent !== 'number') continue;
    head.push(piece);
    const { offset } = outline.scanner.window;
    if (offset < nextLook) continue;
    nextLook = offset * 1.25;
    isCut = isPast(chooseRows(outline, rows));
    if (isCut) break;
  }
  if (!isCut) outline.scanner.end();
  const choice = chooseRows(outline, rows);
  if (!choice || !isPast(choice)) return { outline, choice, isSampled: false };
  const sample = new Outline(source, { nulls, until: { path: choice.path, count: Number(extent) } });
  for (const piece of head) sample.scanner.write(piece);
  return { outline: sample, choice: chooseRows(sample, choice.path), isSampled: true };
}

/** What the elements around the rows hold beside them. */
function pathsOutside(row: Branch, speller: Speller): string[] {
  const line = lineOf(row);
  return line.flatMap(({ parent = row }) => [
    ...[...parent.attributes.values()].map(({ name }) => `${speller.path(parent)}/@${name.qualified}`),
    ...(parent.hasText ? [`${speller.path(parent)}/text()`] : []),
    ...[...parent.children.values()].filter((child) => !line.includes(child)).map(speller.path),
  ]);
}

function warnOfRest(
  row: Branch,
  found: readonly FoundColumn[],
  speller: Speller,
  file: string,
  context: ReadContext,
): void {
  const outside = pathsOutside(row, speller);
  if (outside.length > 0) {
    const detail = `The rows of ${file} are ${speller.path(row)}. XMLTABLE reads what is left out: ${listed(outside)}.`;
    context.warn({ code: 'row_path', detail });
  }
  for (const { column, joined } of found) {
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

export async function profileXml(
  input: Lob,
  context: ReadContext,
  request: LayoutRequest = { options: {}, extent: 'all' },
): Promise<XmlLayout> {
  const file = fileName(input.source.key);
  const found = await survey(input, request, context);
  const { outline, choice, isSampled } = found;
  if (!choice?.branch) return emptyLayout(found, file);
  const { branch: row, path, sure } = choice;
  const speller = new Speller(outline);
  const query = speller.path(row);
  const columns = [...columnsOf(row, speller)];
  const roots = [...outline.document.children.values()];
  const hasManyRoots = isSampled || roots.length > 1 || roots.some((root) => root.repeats);
  const spec: XmlSpec = {
    kind: 'xml',
    query,
    columns: columns.map(({ column }) => column),
    ...(speller.namespaces.size > 0 && { namespaces: Object.fromEntries(speller.namespaces) }),
    ...(hasManyRoots && { fragment: true }),
  };
  warnOfRest(row, columns, speller, file, context);
  const evidence = columns.map((column) => column.evidence);
  return { spec, evidence, rows: row.count, complete: true, rowPath: { path, sure }, absentPath: '*[0]', isSampled };
}
