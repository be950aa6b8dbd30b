// JSON paths in Teiid's dialect, which is Jayway JsonPath's.
import type { Json } from '../value.js';

export const FUNCTION_NAMES = ['length', 'size', 'min', 'max', 'sum', 'avg', 'stddev', 'keys'] as const;
export const OPERATORS = '=== !== == != <= >= =~ < > in nin subsetof anyof noneof contains size empty'.split(' ');

export type Step =
  | { readonly kind: 'member'; readonly names: readonly string[] }
  | { readonly kind: 'index'; readonly indexes: readonly number[] }
  | { readonly kind: 'slice'; readonly from?: number; readonly to?: number }
  | { readonly kind: 'wildcard'; readonly dotted: boolean }
  /** `..`: the next step applies at every depth. */
  | { readonly kind: 'scan' }
  | { readonly kind: 'filter'; readonly test: Test }
  | { readonly kind: 'function'; readonly name: (typeof FUNCTION_NAMES)[number] };

export interface JsonPath {
  readonly text: string;
  readonly steps: readonly Step[];
  /** How many steps from the start each lead to one value at most. When all do, the path is definite. */
  readonly definiteSteps: number;
  /** A filter in it looks at `$`. */
  readonly usesRoot: boolean;
}

export type Operand =
  | { readonly kind: 'literal'; readonly value: Json }
  | { readonly kind: 'path'; readonly fromRoot: boolean; readonly path: JsonPath };

export type Test =
  | { readonly kind: 'and' | 'or'; readonly tests: readonly Test[] }
  | { readonly kind: 'not'; readonly test: Test }
  | { readonly kind: 'exists'; readonly operand: Operand }
  | { readonly kind: 'matches'; readonly operand: Operand; readonly pattern: RegExp }
  | { readonly kind: 'compare'; readonly operator: string; readonly left: Operand; readonly right: Operand };

export const isDefinite = ({ steps, definiteSteps }: JsonPath): boolean => definiteSteps === steps.length;

/** The step to a member, as a path spells it. */
export const memberStep = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `['${name.replace(/['\\]/g, '\\$&')}']`;
