import { DEFAULT_LIMITS, limitError } from '../../core/limits.js';

/** Some translated SQL, and what must be known to put it into a template. */
export interface Fragment {
  readonly text: string;
  /** No operator beside it can split it. */
  readonly atomic: boolean;
  /** Where each `?` in it stood in the statement. */
  readonly placeholders: readonly number[];
  /** Computing it twice may give two values. */
  readonly volatile: boolean;
}

export const plain = (text: string): Fragment => ({ text, atomic: true, placeholders: [], volatile: false });

export function joined(pieces: readonly Fragment[], atomic: boolean): Fragment {
  // Templates that repeat an argument multiply its length at each level of nesting.
  const length = pieces.reduce((sum, { text }) => sum + text.length, 0);
  if (length > DEFAULT_LIMITS.sqlLength * 4) throw limitError(DEFAULT_LIMITS, 'sqlLength', 'The translation');
  return {
    text: pieces.map(({ text }) => text).join(''),
    atomic,
    placeholders: pieces
      .filter(({ placeholders }) => placeholders.length > 0)
      .flatMap(({ placeholders }) => placeholders),
    volatile: pieces.some(({ volatile }) => volatile),
  };
}

/** The fragment as an operand of any operator. */
export const asOperand = (fragment: Fragment): Fragment =>
  fragment.atomic ? fragment : { ...fragment, text: `(${fragment.text})`, atomic: true };

export const isNumberLiteral = ({ text }: Fragment): boolean => /^[+-]?\s*(?:\d+(?:\.\d*)?|\.\d+)$/.test(text);
