// The paths that are followed without an XPath engine.
import { attributeOf, isElement, type XmlElement } from './nodes.js';
import { LOCAL_NAME, XML_URI, type XmlAttribute, type XmlName } from './parser/names.js';
import type { Namespaces } from './xquery.js';

/** A part that is left out matches anything. */
interface NameTest {
  readonly local?: string;
  readonly uri?: string;
}

/** `[@name]`, or with a value `[@name = 'value']` or `[@name != 'value']`. */
interface AttributeTest {
  readonly local: string;
  readonly uri: string;
  readonly value?: string;
  readonly equal: boolean;
}

export interface Step extends NameTest {
  /** The step follows `//`. */
  readonly descendant: boolean;
  readonly tests: readonly AttributeTest[];
  /** `[n]`, which counts the siblings that pass the tests. */
  readonly position?: number;
}

/** Steps from element to element, and then perhaps to an attribute or to text nodes. */
export interface SimplePath {
  readonly steps: readonly Step[];
  readonly leaf?: 'text' | Required<NameTest>;
}

const ATTRIBUTE = `@(?:(${LOCAL_NAME}):)?(${LOCAL_NAME})`;
const STEP = new RegExp(`^(//?)(?:(${LOCAL_NAME}|\\*):)?(${LOCAL_NAME}|\\*)(?=$|[/[])`);
const TEST = new RegExp(`^\\[\\s*${ATTRIBUTE}\\s*(?:(!?=)\\s*(?:'([^'&\\r]*)'|"([^"&\\r]*)")\\s*)?\\]`);
const POSITION = /^\[\s*(\d{1,9})\s*\]/;
const LEAF = new RegExp(`^/(?:text\\(\\)|${ATTRIBUTE})$`);

/** The namespace of a prefix; undefined when it is not declared. */
export function uriOf(prefix: string, namespaces: Namespaces): string | undefined {
  if (Object.hasOwn(namespaces, prefix)) return namespaces[prefix];
  return prefix === '' ? '' : prefix === 'xml' ? XML_URI : undefined;
}

/** Reads steps that each start with `/` or `//`; undefined when the text is anything more. */
export function parseSimplePath(text: string, namespaces: Namespaces): SimplePath | undefined {
  let rest = text;
  let declared = true;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    rest = rest.slice(match?.[0].length);
    return match;
  };
  const resolve = (prefix: string): string => uriOf(prefix, namespaces) ?? ((declared = false), '');
  const steps: Step[] = [];
  for (let step; (step = take(STEP));) {
    const [, slashes, prefix, local] = step;
    if (prefix === '*' && local === '*') return undefined;
    const tests: AttributeTest[] = [];
    for (let test; (test = take(TEST));) {
      const uri = test[1] ? resolve(test[1]) : '';
      tests.push({ local: test[2]!, uri, value: test[4] ?? test[5], equal: test[3] !== '!=' });
    }
    const position = take(POSITION)?.[1];
    steps.push({
      descendant: slashes === '//',
      local: local === '*' ? undefined : local,
      uri: prefix === '*' || (local === '*' && !prefix) ? undefined : resolve(prefix ?? ''),
      tests,
      position: position === undefined ? undefined : Number(position),
    });
  }
  const [end, prefix, local] = take(LEAF) ?? [];
  const leaf = local ? { local, uri: prefix ? resolve(prefix) : '' } : end ? 'text' : undefined;
  return rest === '' && declared ? { steps, leaf } : undefined;
}

export const hasName = ({ local, uri }: NameTest, name: XmlName): boolean =>
  (local === name.local || local === undefined) && (uri === name.uri || uri === undefined);

/** Whether an element passes a step, but for its position. */
export function passes(step: Step, name: XmlName, attributes: readonly XmlAttribute[]): boolean {
  if (!hasName(step, name)) return false;
  for (const { local, uri, value, equal } of step.tests) {
    const found = attributeOf(attributes, local, uri);
    if (found === undefined || (value !== undefined && (found === value) !== equal)) return false;
  }
  return true;
}

/** An element, or the text of an attribute or of a text node. */
export type Found = XmlElement | string;

function collect(element: XmlElement, path: SimplePath, depth: number, found: Found[]): void {
  const { steps, leaf } = path;
  if (depth < steps.length) {
    const step = steps[depth]!;
    let count = 0;
    for (const child of element.children) {
      if (!isElement(child) || !passes(step, child.name, child.attributes)) continue;
      if (step.position === undefined || ++count === step.position) collect(child, path, depth + 1, found);
    }
  } else if (leaf === undefined) found.push(element);
  else if (leaf === 'text') {
    for (const child of element.children) if (typeof child === 'string') found.push(child);
  } else {
    const value = attributeOf(element.attributes, leaf.local, leaf.uri);
    if (value !== undefined) found.push(value);
  }
}

/** What a path without `//` finds from an element. */
export function follow(element: XmlElement, path: SimplePath): Found[] {
  const found: Found[] = [];
  collect(element, path, 0, found);
  return found;
}
