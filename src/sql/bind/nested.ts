// The members and items of json values. A file's reader has noted the type of each leaf, by paths such as `[].sku`.
import { canCast } from '../../core/cast.js';
import { suggestion } from '../../core/nearest.js';
import { arrayOf, isArrayType, isTextual, type Column, type DataType } from '../../core/types.js';
import { stepsOf, stepText, type Step } from '../../functions/documents/json-steps.js';
import { sameName } from '../schema.js';
import type { Expression } from '../tree.js';
import { callBuiltIn } from './call.js';
import { cast } from './coercion.js';
import { literal } from './nodes.js';
import { failure, type Scope } from './scope.js';

type Leaves = Column['leaves'];

/** A reader notes only so many leaves, so with that many a name that is not among them may still be there. */
const MOST_LEAVES = 100;

/** The leaves below a member, `.name`, or below the items, `[]`. */
export function leavesBelow(leaves: Leaves, step: string): Leaves {
  const below = Object.entries(leaves ?? {}).flatMap(([path, type]) => {
    const rest = path.slice(step.length);
    return path.startsWith(step) && /^[.[]/.test(rest) ? [[rest, type] as const] : [];
  });
  return below.length > 0 ? Object.fromEntries(below) : undefined;
}

/** Text, unless the reader knows better. */
function typeAt(leaves: Leaves, step: string): DataType {
  const type = leaves?.[step] ?? (leavesBelow(leaves, step) ? 'json' : 'string');
  return canCast('string', type) ? type : 'string';
}

/** The json that a value is taken from, and the steps to it. */
function originOf(value: Expression): { root: Expression; steps: Step[] } {
  const [root, key] = value.args;
  const isExtraction = value.kind === 'function' && value.definition.name.startsWith('JSON_EXTRACT');
  return isExtraction && root && key?.kind === 'literal'
    ? { root, steps: stepsOf(key.value) }
    : { root: value, steps: [] };
}

/** Whether `value.name` and `value[1]` can be taken. A member of unknown type is text, yet may have members itself. */
export const isNested = (value: Expression): boolean =>
  value.type === 'json' || (value.type === 'string' && originOf(value).root !== value);

function descend(scope: Scope, at: number, value: Expression, step: Step, leaf: string): Expression {
  const { root, steps } = originOf(value);
  const path = literal('string', `$${[...steps, step].map(stepText).join('')}`);
  const type = typeAt(value.leaves, leaf);
  if (type !== 'json') return cast(scope, at, callBuiltIn(scope, at, 'JSON_EXTRACT_STRING', root, path), type);
  return { ...callBuiltIn(scope, at, 'JSON_EXTRACT', root, path), leaves: leavesBelow(value.leaves, leaf) };
}

/** `value.name`. Like a column's, the name may be in any case where the reader has seen it. */
export function bindMember(scope: Scope, at: number, value: Expression, name: string): Expression {
  if (!isNested(value)) {
    const advice = isArrayType(value.type) ? ' Take an item with [1], or all with UNNEST.' : '';
    throw failure(
      scope,
      at,
      'type_mismatch',
      `Only json has members such as ${name}, but this is ${value.type}.${advice}`,
    );
  }
  const paths = Object.keys(value.leaves ?? {});
  if (paths.includes(`.${name}`)) return descend(scope, at, value, name, `.${name}`);
  const names = [...new Set(paths.flatMap((path) => /^\.([^.[]+)/.exec(path)?.[1] ?? []))];
  const known = names.find((each) => each === name) ?? names.find((each) => sameName(each, name));
  if (known === undefined && paths.length > 0 && paths.length < MOST_LEAVES) {
    const listed =
      names.length > 0 ? ` The members are ${names.join(', ')}.` : ' Take an item with [1], or all with UNNEST.';
    throw failure(scope, at, 'unknown_name', `There is no member ${name}.${suggestion(name, names) || listed}`);
  }
  return descend(scope, at, value, known ?? name, `.${known ?? name}`);
}

/** A json array as an array of SQL, whose items have their own type. */
export function jsonItems(scope: Scope, at: number, value: Expression): Expression {
  const type = typeAt(value.leaves, '[]');
  const json: Expression = value.type === 'json' ? value : cast(scope, at, value, 'json');
  if (type === 'json') return { ...callBuiltIn(scope, at, 'JSON_ITEMS', json), leaves: value.leaves };
  return cast(scope, at, callBuiltIn(scope, at, 'JSON_ITEM_TEXTS', json), arrayOf(type));
}

/** What a function of arrays takes for a value. As in Teiid, an object may hold an array. */
export function asArray(scope: Scope, at: number, value: Expression): Expression {
  if (value.type === 'object') return cast(scope, at, value, 'object[]');
  return isNested(value) ? jsonItems(scope, at, value) : value;
}

/** `value[key]`: an item from 1, or a member by its name. */
export function bindSubscript(scope: Scope, at: number, value: Expression, key: Expression, name: string): Expression {
  if (isNested(value) && key.kind === 'literal') {
    if (typeof key.value === 'string') return descend(scope, at, value, key.value, `.${key.value}`);
    if (key.type === 'integer' && Number(key.value) > 0) return descend(scope, at, value, Number(key.value) - 1, '[]');
  }
  if (isNested(value) && isTextual(key.type)) return callBuiltIn(scope, at, 'JSON_EXTRACT_STRING', value, key);
  const array = asArray(scope, at, value);
  const position = key.type === 'long' ? cast(scope, at, key, 'integer') : key;
  return { ...callBuiltIn(scope, at, name, array, position), leaves: leavesBelow(array.leaves, '[]') };
}
