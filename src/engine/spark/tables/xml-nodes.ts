// Paths through the text of an XML element, in Spark's SQL. Its own XPath knows no namespaces and gives no elements.
// The expressions hold for a well-formed document in which no element lies within another of the same name.
import { allMatches, finds, regexFor, string } from '../../../dialects/spark/text.js';
import { XSI_URI } from '../../../tables/xml/nodes.js';
import { XML_URI } from '../../../tables/xml/parser/names.js';
import type { SimplePath, Step } from '../../../tables/xml/simple-path.js';

/** The URIs that a document's root declares, by prefix. */
export type Declared = ReadonlyMap<string, string>;

export const NAME = '[^\\s/<>!?=]++';
export const QUOTED = `(?:"[^"]*+"|'[^']*+')`;
export const REST_OF_TAG = `(?:[^>"']++|${QUOTED})*+>`;

/** Stands for a comment or a processing instruction, which parts two text nodes. */
const REMARK = '<!>';

const elementNamed = (name: string): string => `(?s)<(${name})(?=[\\s/>])${REST_OF_TAG}(?:(?<=/>)|.*?</\\1\\s*>)`;

const replaced = (text: string, pairs: Readonly<Record<string, string>>): string =>
  Object.entries(pairs).reduce((sql, [from, to]) => `replace(${sql}, ${string(from)}, ${string(to)})`, text);

/** A document with its CDATA sections as text, and its comments and processing instructions as {@link REMARK}. */
export function simplified(text: string): string {
  const pieces = allMatches(text, '(?s)<!--.*?-->|<\\?.*?\\?>|<!\\[CDATA\\[.*?]]>|.(?:[^<]++|<(?![!?]))*+');
  const characters = replaced('substr(p, 10, length(p) - 12)', { '&': '&amp;', '<': '&lt;' });
  const piece = `CASE WHEN startswith(p, '<![CDATA[') THEN ${characters} WHEN left(p, 2) IN ('<!', '<?') THEN '${REMARK}' ELSE p END`;
  return `array_join(transform(${pieces}, p -> ${piece}), '')`;
}

function withoutReferences(text: string): string {
  const code = "IF(startswith(r, '&#x'), substr(r, 4, length(r) - 4), hex(CAST(substr(r, 3, length(r) - 3) AS INT)))";
  const character = `decode(unhex(right(lpad(${code}, 32, '0'), 8)), 'UTF-32')`;
  const named = replaced('r', { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'", '&amp;': '&' });
  const pieces = `transform(${allMatches(text, '&[^;]*+;|[^&]++')}, r -> IF(startswith(r, '&#'), ${character}, ${named}))`;
  return `IF(contains(${text}, '&'), array_join(${pieces}, ''), ${text})`;
}

/** The qualified names that pass a test. The default namespace is not that of attributes. */
function namesFor({ local, uri }: Pick<Step, 'local' | 'uri'>, declared: Declared, isAttribute = false): string {
  const name = local === undefined ? '[^\\s/<>!?=:]++' : regexFor(local);
  if (uri === undefined) return `(?:[^\\s/<>!?=:]++:)?${name}`;
  const all = new Map([['', ''], ...[...declared].filter(([prefix]) => prefix || !isAttribute), ['xml', XML_URI]]);
  const prefixes = [...all].flatMap(([prefix, own]) => (own === uri ? [prefix && `${regexFor(prefix)}:`] : []));
  return prefixes.length === 0 ? '(?!)' : `(?:${prefixes.join('|')})${name}`;
}

/** An array of the attribute's value, or an empty one. */
function attributeOf(element: string, test: Pick<Step, 'local' | 'uri'>, declared: Declared): string {
  const regex = `\\A<${NAME}(?:\\s++${NAME}\\s*+=\\s*+${QUOTED})*?\\s++(?!xmlns[\\s=:])${namesFor(test, declared, true)}\\s*+=\\s*+(${QUOTED})`;
  const values = `transform(${allMatches(element, regex, 1)}, a -> translate(substr(a, 2, length(a) - 2), ${string('\t\n')}, '  '))`;
  return `transform(${values}, a -> ${withoutReferences('a')})`;
}

/** Each match starts where the last one ended, so what lies within a child is passed over. */
export const childrenOf = (element: string): string => allMatches(`substr(${element}, 2)`, elementNamed(NAME));

/** The elements that a step finds from one whose `children` are known. */
export function stepFrom(element: string, step: Step, declared: Declared, children = childrenOf(element)): string {
  const names = namesFor(step, declared);
  const tests = step.tests.map((test) => {
    const values = attributeOf('c', test, declared);
    return test.value === undefined
      ? `size(${values}) > 0`
      : `exists(${values}, v -> v ${test.equal ? '=' : '<>'} ${string(test.value)})`;
  });
  const candidates = step.descendant ? allMatches(`substr(${element}, 2)`, elementNamed(names)) : children;
  const passed = `filter(${candidates}, c -> ${[finds('c', `\\A<${names}[\\s/>]`), ...tests].join(' AND ')})`;
  return step.position === undefined ? passed : `slice(${passed}, ${step.position || 1}, ${step.position ? 1 : 0})`;
}

/** An array of the texts that a path finds from an element; null for an element that says it is nil. */
export function textsFrom(element: string, children: string, { steps, leaf }: SimplePath, declared: Declared): string {
  const each = (items: string, sql: string): string => `flatten(transform(${items}, e -> ${sql}))`;
  const [first, ...rest] = steps;
  const start = first ? stepFrom(element, first, declared, children) : `array(${element})`;
  const elements = rest.reduce((found, step) => each(found, stepFrom('e', step, declared)), start);
  if (typeof leaf === 'object') return each(elements, attributeOf('e', leaf, declared));
  const decoded = (texts: string): string => `transform(${texts}, s -> ${withoutReferences('s')})`;
  if (leaf === 'text') {
    const inside = `regexp_replace(e, ${string(`\\A<${REST_OF_TAG}`)}, '${REMARK}')`;
    return decoded(
      each(
        elements,
        allMatches(`regexp_replace(${inside}, ${string(elementNamed(NAME))}, '${REMARK}')`, `${REMARK}([^<]++)`, 1),
      ),
    );
  }
  const text = `regexp_replace(e, ${string(`<${REST_OF_TAG}`)}, '')`;
  const nil = `get(${attributeOf('e', { local: 'nil', uri: XSI_URI }, declared)}, 0)`;
  const mayBeNil = [...declared.values()].includes(XSI_URI);
  return decoded(
    `transform(${elements}, e -> ${mayBeNil ? `IF(${nil} = 'true' OR ${nil} = '1' AND ${text} = '', NULL, ${text})` : text})`,
  );
}
