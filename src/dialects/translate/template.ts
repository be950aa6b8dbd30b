// The texts of the catalog and of function.xml, in which `?1` is the first argument.
import { remembered } from '../../core/remembered.js';
import { asOperand, joined, plain, type Fragment } from './fragment.js';
import { isAtomic, standsAlone } from './precedence.js';
import { neighbour, nest, tokenize } from './tokens.js';

interface Slot {
  /** The argument, from 0. */
  readonly index: number;
  /** No operator touches it, so any expression can stand there as it is. */
  readonly alone: boolean;
}

export interface Template {
  readonly parts: readonly (string | Slot)[];
  /** The argument of each slot, in order. */
  readonly slots: readonly number[];
  readonly atomic: boolean;
}

/** `'?2 days'` puts an argument's text inside a string. */
const partsOfString = (text: string): (string | Slot)[] =>
  text.split(/\?(\d+)/).map((piece, at) => (at % 2 ? { index: Number(piece) - 1, alone: true } : piece));

/** A bare `?` is the first argument. */
export const parseTemplate = remembered((text): Template => {
  const tokens = tokenize(text, '');
  const parts = tokens.flatMap((token, at) => {
    if (token.kind === 'string') return partsOfString(token.text);
    if (token.text[0] !== '?') return token.text;
    const alone = standsAlone(tokens[neighbour(tokens, at, -1)], tokens[neighbour(tokens, at, 1)]);
    return { index: Number(token.text.slice(1) || 1) - 1, alone };
  });
  const slots = parts.flatMap((part) => (typeof part === 'string' ? [] : [part.index]));
  return { parts, slots, atomic: isAtomic(nest(tokens)) && !/^\s*\?\d*\s*$/.test(text) };
});

export function fill({ parts, atomic }: Template, args: readonly Fragment[]): Fragment {
  const piece = (part: string | Slot): Fragment => {
    if (typeof part === 'string') return plain(part);
    return part.alone ? args[part.index]! : asOperand(args[part.index]!);
  };
  return joined(parts.map(piece), atomic);
}
