// The rows and columns of an XML file, for a query that declares none.
import type { Lob } from '../../core/lob.js';
import { listed } from '../document/listed.js';
import { ColumnSurvey, type Evidence } from '../infer/evidence.js';
import type { Findings } from '../infer/findings.js';
import { fileName } from '../input/index.js';
import type { ReadContext, XmlColumn, XmlSpec } from '../specs.js';
import { Outline, type Branch } from './outline.js';
import { XML_URI, type XmlName } from './parser/names.js';
import { xmlText } from './read.js';

/** An element that lies deeper in a row stays one column of XML text. */
const DEEPEST = 6;

const isRecord = ({ children, attributes }: Branch): boolean => children.size > 0 || attributes.size > 0;
const lineOf = (branch: Branch): Branch[] => (branch.parent ? [...lineOf(branch.parent), branch] : []);

/** The outermost repeating element that makes up most of the document; failing that, the document's one record. */
function rowBranch({ document, branches }: Outline): Branch | undefined {
  const length = [...document.children.values()].reduce((sum, root) => sum + root.length, 0);
  const [largest] = branches.filter((branch) => branch.repeats).sort((a, b) => b.length - a.length);
  if (largest) {
    const isAlone =
      largest.parent!.children.size === 1 && lineOf(largest).every(({ parent }) => parent!.children.size === 1);
    if (isAlone || (largest.length * 2 >= length && (isRecord(largest) || largest.count > 10))) return largest;
  }
  let [record] = document.children.values();
  while (record?.children.size === 1 && (record.parent === document || record.attributes.size === 0)) {
    const [only] = record.children.values();
    if (!isRecord(only!) || only!.fieldName !== undefined) break;
    record = only;
  }
  return record &&
    (record.parent !== document || record.children.size > 0 || record.hasText || record.attributes.size > 0)
    ? record
    : undefined;
}

/** Spells names in paths, and gathers the namespaces that they need. */
class Speller {
  readonly namespaces = new Map<string, string>();

  constructor({ branches }: Outline) {
    if (branches.every(({ name }) => name.uri !== '')) this.namespaces.set('', branches[0]!.name.uri);
  }

  step({ name, fieldName }: Branch): string {
    const test =
      fieldName === undefined ? '' : `[@name="${fieldName.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"]`;
    return (name.uri === this.namespaces.get('') ? name.local : this.prefixed(name)) + test;
  }

  path = (branch: Branch): string => lineOf(branch).reduce((path, step) => `${path}/${this.step(step)}`, '');

  prefixed({ qualified, local, uri }: XmlName): string {
    if (uri === '' || uri === XML_URI) return qualified;
    let prefix = [...this.namespaces].find(([known, its]) => known && its === uri)?.[0];
    if (prefix === undefined) {
      prefix = qualified.slice(0, -local.length - 1) || 'ns';
      while (this.namespaces.has(prefix)) prefix += this.namespaces.size;
      this.namespaces.set(prefix, uri);
    }
    return `${prefix}:${local}`;
  }
}

interface FoundColumn {
  readonly column: XmlColumn;
  readonly evidence: Evidence;
  /** The elements that are joined into one text. */
  readonly joined?: Branch;
}

function textColumn(name: string, path: string, joined?: Branch): FoundColumn {
  const survey = new ColumnSurvey();
  survey.count('code');
  return { column: { name, type: 'string', path }, evidence: survey.evidence, joined };
}

function* columnsOf(
  branch: Branch,
  names: readonly string[],
  steps: readonly string[],
  speller: Speller,
): Generator<FoundColumn> {
  const [name, path] = [names.join('_') || branch.name.local, steps.join('/') || '.'];
  if (steps.length > 0 && (branch.repeats || steps.length > DEEPEST)) {
    const join = isRecord(branch) ? `string-join(${path} ! serialize(.))` : `string-join(${path}, ", ")`;
    return yield textColumn(name, `${join}[.]`, branch);
  }
  const own = { column: { name, type: 'string', path }, evidence: branch.survey.evidence } as const;
  const isMixed = branch.hasText && branch.children.size > 0;
  const text = isMixed ? [textColumn(name, path)] : branch.hasText || !isRecord(branch) ? [own] : [];
  if (steps.length > 0) yield* text;
  for (const attribute of branch.attributes.values()) {
    const column = {
      name: [...names, attribute.name.local].join('_'),
      path: [...steps, `@${speller.prefixed(attribute.name)}`].join('/'),
    };
    yield { column: { ...column, type: 'string' }, evidence: attribute.survey.evidence };
  }
  if (steps.length === 0) yield* text;
  if (isMixed && steps.length > 0) return;
  for (const child of branch.children.values()) {
    yield* columnsOf(child, [...names, child.fieldName ?? child.name.local], [...steps, speller.step(child)], speller);
  }
}

function warnOfRest(
  row: Branch,
  found: readonly FoundColumn[],
  speller: Speller,
  key: string | undefined,
  context: ReadContext,
): void {
  const line = lineOf(row);
  const outside = line.flatMap(({ parent }) => [
    ...[...parent!.attributes.values()].map(({ name }) => `${speller.path(parent!)}/@${name.qualified}`),
    ...[...parent!.children.values()].filter((child) => !line.includes(child)).map(speller.path),
  ]);
  if (outside.length > 0) {
    const detail = `The rows of ${fileName(key)} are ${speller.path(row)}. XMLTABLE reads what is left out: ${listed(outside)}.`;
    context.warn({ code: 'row_path', detail });
  }
  for (const { column, joined } of found) {
    if (!joined) continue;
    const holds = isRecord(joined) ? 'its elements as XML text' : 'several values, joined by commas';
    const detail = `Column ${column.name} of ${fileName(key)} holds ${holds}. XMLTABLE reads them as an array, or as rows at ${speller.path(joined)}.`;
    context.warn({ code: 'repeated_element', detail });
  }
}

/** A row's attributes and children are its columns; a nested element gives columns such as `size_width`. */
export async function profileXml(input: Lob, context: ReadContext): Promise<Findings> {
  const { key } = input.source;
  const outline = new Outline({ key, limits: context.limits, fragment: true });
  for await (const piece of xmlText(input, context)) outline.scanner.write(piece);
  outline.scanner.end();
  const row = rowBranch(outline);
  if (!row) return { evidence: [], rows: 0 };
  const speller = new Speller(outline);
  const query = speller.path(row);
  const found = [...columnsOf(row, [], [], speller)];
  const roots = [...outline.document.children.values()];
  const spec: XmlSpec = {
    kind: 'xml',
    query,
    columns: found.map(({ column }) => column),
    ...(speller.namespaces.size > 0 && { namespaces: Object.fromEntries(speller.namespaces) }),
    ...((roots.length > 1 || roots[0]!.repeats) && { fragment: true }),
  };
  warnOfRest(row, found, speller, key, context);
  return { spec, evidence: found.map(({ evidence }) => evidence), rows: row.count, absentPath: '*[0]' };
}
