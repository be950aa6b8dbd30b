// XMLTABLE. Each document is read by one task.
import { S3RowsError } from '../../../core/errors.js';
import { isArrayType, leafType } from '../../../core/types.js';
import { allMatches, finds, string } from '../../../dialects/spark/text.js';
import { sentence } from '../../../tables/input/file-name.js';
import type { XmlColumn, XmlSpec } from '../../../tables/specs.js';
import { streamPlan, type StreamPlan } from '../../../tables/xml/plan.js';
import { refusal } from '../errors.js';
import type { Inputs } from '../inputs.js';
import type { SparkStatement } from '../statement.js';
import { bare, refused, type Fault } from './cells.js';
import { documentValues, encodingFaults, survey, withNewlines } from './documents.js';
import type { SparkReader } from './readers.js';
import { childrenOf, NAME, QUOTED, REST_OF_TAG, simplified, stepFrom, textsFrom, type Declared } from './xml-nodes.js';

const DECLARATION = `\\s(xmlns(?::${NAME})?\\s*=\\s*${QUOTED})`;
const PREFIX = '[^\\s/<>!?=:"\']++';

/** How Spark's XPath reports a document that it cannot parse. */
const MALFORMED = /Error loading expression/;

/** Conditions on `text`, on `plain`, which is the same simplified, and on `own`, the declarations of its root. */
function documentFaults({ fragment }: XmlSpec, depth: number): Fault[] {
  const body = `regexp_replace(text, ${string('\\A<\\?xml\\s[^>]*>')}, '')`;
  const parsed = fragment ? `'<_>' || ${body} || '</_>'` : body;
  const nested = `(?s)<(${NAME})${REST_OF_TAG}(?<!/>)(?>.*?(?=</?\\1[\\s/>]))<\\1`;
  const prefixes = `concat(${allMatches('plain', `<(${PREFIX}):`, 1)}, ${allMatches('plain', `\\s(${PREFIX}):${NAME}\\s*=\\s*["']`, 1)})`;
  const known = `concat(array('xml', 'xmlns'), transform(own, d -> regexp_extract(d, ${string(`xmlns:(${NAME})`)})))`;
  const encoding = '\\A<\\?xml\\s[^>]*encoding\\s*=\\s*["\'](?!(?i:utf-?8)["\'])';
  return [
    ...encodingFaults(),
    refused(
      `${finds('text', encoding)} AND octet_length(text) > length(text)`,
      'declares an encoding other than UTF-8',
    ),
    refused(
      finds('text', '<!DOCTYPE|\\A\\s+<\\?xml\\s|\\A<\\?xml\\s+version\\s*=\\s*.1\\.1'),
      'has a DOCTYPE or an unusual XML declaration',
    ),
    refused(`xpath_boolean(${parsed}, 'boolean(${'/*'.repeat(depth + 1)})')`, `nests deeper than ${depth} levels`),
    refused(finds('plain', nested), 'has an element within another of the same name'),
    refused(`size(${allMatches('plain', DECLARATION)}) > size(own)`, 'declares a namespace below its root'),
    refused(
      `size(own) > 0 AND (exists(own, d -> contains(d, '&')) OR size(${childrenOf('plain')}) > 1)`,
      'declares its namespaces in an unusual way',
    ),
    refused(`size(array_except(${prefixes}, ${known})) > 0`, 'has a prefix that its root does not declare'),
  ];
}

/** Proves the documents well formed and plain, and gives the namespaces that they all declare. */
async function namespacesOf(
  statement: SparkStatement,
  inputs: Inputs,
  spec: XmlSpec,
  documents: string,
): Promise<Declared> {
  const root = `regexp_extract(plain, ${string(`<${NAME}${REST_OF_TAG}`)}, 0)`;
  const texts = `SELECT *, sort_array(${allMatches(root, DECLARATION, 1)}) AS own FROM (${documents})`;
  // Java's XPath takes at most 100 operators.
  const faults = documentFaults(spec, Math.min(40, statement.workspace.context.session.limits.xmlDepth));
  const aggregates = ['min(own) AS least', 'max(own) AS most'];
  const found = await survey<Record<'least' | 'most', string[]>>(statement, inputs, texts, faults, aggregates).catch(
    (error: unknown) => {
      if (!(error instanceof S3RowsError) || !MALFORMED.test(error.message)) throw error;
      const [first, second] = inputs.lobs?.values() ?? [];
      const key = second ? undefined : first?.source.key;
      const message = `${key ?? 'An input of XMLTABLE'} is not well-formed XML. The engine duckdb names the place and the fault.`;
      throw new S3RowsError('malformed_file', message, { key });
    },
  );
  const pairsOf = (declarations: readonly string[]): [string, string][] =>
    declarations.map((text) => /^xmlns:?(.*?)\s*=\s*.(.*).$/s.exec(text)!.slice(1) as [string, string]);
  const sets = new Set(found.flatMap(({ least, most }) => [least, most].map((set) => JSON.stringify(pairsOf(set)))));
  if (sets.size > 1) throw refusal('documents that declare different namespaces or prefixes, in one XMLTABLE');
  return new Map(pairsOf(found[0]?.least ?? []));
}

/** A SELECT of each row's element, and of `f0`, `f1`, ...: the texts that each column finds. */
function rowsOf(documents: string, { steps, columns }: StreamPlan, declared: Declared): string {
  let sql = `SELECT run, plain AS element FROM (${documents})`;
  const carried = ['run'];
  steps.forEach((step, level) => {
    const elements = stepFrom('element', step, declared);
    sql = `SELECT ${carried.join(', ')}, p${level}, found AS element FROM (${sql}) LATERAL VIEW posexplode(${elements}) AS p${level}, found`;
    carried.push(`p${level}`);
    // What a column finds above its row is computed once, at that level.
    const texts = columns.flatMap((column, index) =>
      column.kind === 'path' && column.up === steps.length - 1 - level
        ? [[textsFrom('element', 'children', column.path, declared), `f${index}`] as const]
        : [],
    );
    if (texts.length === 0) return;
    const list = [...carried, 'element', ...texts.map(([found, name]) => `${found} AS ${name}`)];
    sql = `SELECT ${list.join(', ')} FROM (SELECT *, stack(1, ${childrenOf('element')}) AS children FROM (${sql}))`;
    carried.push(...texts.map(([, name]) => name));
  });
  return `SELECT *, 0 AS split, array(${steps.map((_, level) => `p${level}`).join(', ')}) AS pos FROM (${sql})`;
}

function cellOf(column: XmlColumn, found: string): string {
  if (column.ordinality) return 'NULL';
  const fallback = column.default === undefined ? 'NULL' : `array(${string(column.default)})`;
  const texts = `transform(IF(size(${found}) = 0, ${fallback}, ${found}), x -> ${bare(column, 'x')})`;
  return isArrayType(column.type) ? texts : `get(${texts}, 0)`;
}

function severalValues({ name, type, ordinality }: XmlColumn, index: number): Fault[] {
  if (ordinality || isArrayType(type)) return [];
  const problem = `column ${name} finds several values. Declare the column as ${type}[], or pick one with [1] in its PATH.`;
  const error: Fault['error'] = (where, place) =>
    new S3RowsError('invalid_value', `${sentence(where)}: ${problem}`, { ...place, column: name });
  return [{ when: `size(f${index}) > 1`, error }];
}

function planOf(spec: XmlSpec): StreamPlan {
  const plan = streamPlan(spec);
  const advice = 'It follows names, *, [@name = value] and [n]. Move the rest to SQL, or use the engine duckdb.';
  const isLoose = plan?.steps.some(
    ({ descendant, local, uri, position }) => descendant && (!local || uri === undefined || position !== undefined),
  );
  if (!plan || plan.filter || isLoose) throw refusal(`the paths of the XMLTABLE over '${spec.query}'`, {}, advice);
  spec.columns.forEach(({ name, type, path = name }, index) => {
    const column = plan.columns[index]!;
    const passed = column.kind === 'path' && column.up > 0 ? plan.steps.slice(-column.up) : [];
    if (column.kind === 'query' || passed.length >= plan.steps.length || passed.some(({ descendant }) => descendant))
      throw refusal(`the PATH '${path}' of column ${name}`, { column: name }, advice);
    if (leafType(type) === 'xml' || type.endsWith('[][]'))
      throw refusal(`column ${name} of XMLTABLE, which is of type ${type}`, { column: name });
  });
  return plan;
}

export function xmlReader(spec: XmlSpec): SparkReader {
  const plan = planOf(spec);
  const { columns, query } = spec;
  return async (statement, inputs) => {
    // The leading space stands for the document's own tag.
    const plain = `' ' || ${simplified(withNewlines('text', '\\r\\n?'))}`;
    const documents = `SELECT run, text, stack(1, ${plain}) AS plain FROM (${await inputs.whole()})`;
    const declared = await namespacesOf(statement, inputs, spec, documents);
    if (plan.steps.some(({ descendant }) => descendant) && new Set(declared.values()).size < declared.size)
      throw refusal('// in a document that has two prefixes for one namespace');
    const cells = columns.map((column, index) => `${cellOf(column, `f${index}`)} AS t${index}`);
    const sql = `SELECT *, ${cells.join(', ')} FROM (${rowsOf(documents, plan, declared)})`;
    return documentValues(statement, inputs, query, { sql, columns, faults: columns.flatMap(severalValues) });
  };
}
