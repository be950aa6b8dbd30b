import type { Expression } from '../sql/tree.js';
import { isVolatile, nodesOf } from '../sql/walk.js';
import type { Callback, Emission, Shortcut } from './dialect.js';

const PLACEHOLDER = /\{(\d+|\*)\}/g;

/** Longer SQL is computed once rather than repeated, or nested calls would grow without bound. */
const LONGEST_REPEATED = 400;

export const fill = (template: string, ...args: readonly string[]): string =>
  template.replace(PLACEHOLDER, (whole, name: string) =>
    name === '*' ? args.join(', ') : (args[Number(name)] ?? whole),
  );

const callsUser = (root: Expression): boolean =>
  [...nodesOf(root)].some((node) => node.kind === 'function' && node.definition.userDefined);

export const mayRepeat = (node: Expression, text: string): boolean =>
  node.kind === 'literal' || (text.length <= LONGEST_REPEATED && !isVolatile(node) && !callsUser(node));

/** A template over its arguments, none of which is computed twice where that would show or cost. */
export function applyTemplate(
  emission: Emission,
  template: string,
  nodes: readonly Expression[],
  texts: readonly string[],
): string {
  const names = [...template.matchAll(PLACEHOLDER)].map((match) => match[1]);
  const uses = (index: number): number => names.filter((name) => name === '*' || name === String(index)).length;
  if (nodes.every((node, index) => uses(index) <= 1 || mayRepeat(node, texts[index]!)))
    return `(${fill(template, ...texts)})`;
  const computed = nodes.flatMap((node, index) => (node.kind === 'literal' ? [] : [index]));
  return emission.dialect.share(
    emission.fresh('a'),
    computed.map((index) => texts[index]!),
    (shared) => fill(template, ...texts.map((text, index) => shared[computed.indexOf(index)] ?? text)),
  );
}

/** The template that calls a JavaScript function, for the rows that a shortcut does not serve. */
export function callbackTemplate(emission: Emission, callback: Callback, quick?: Shortcut): string {
  const call = emission.call(callback, quick !== undefined);
  if (!quick) return call;
  const given = callback.types.map((_, index) => `{${index}} IS NOT NULL`).join(' AND ');
  return `CASE WHEN ${given} THEN coalesce(${quick.shortcut}, ${call}) END`;
}
