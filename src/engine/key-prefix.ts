import type { Expression, Field } from '../sql/tree.js';

const textOf = (value: Expression | undefined): string | undefined =>
  value?.kind === 'literal' && typeof value.value === 'string' ? value.value : undefined;

function sharedStart(texts: readonly string[]): string {
  const first = [...(texts[0] ?? '')];
  const differs = first.findIndex(
    (_, index) => !texts.every((text) => text.startsWith(first.slice(0, index + 1).join(''))),
  );
  return (differs < 0 ? first : first.slice(0, differs)).join('');
}

function likePrefix(pattern: string, escape: string | undefined): string {
  let prefix = '';
  let escaped = false;
  for (const character of pattern) {
    if (!escaped && character !== escape && (character === '%' || character === '_')) break;
    escaped = !escaped && character === escape;
    if (!escaped) prefix += character;
  }
  return prefix;
}

/** The text with which every key that meets all the conditions starts. */
export function keyPrefix(key: Field, conditions: readonly Expression[]): string {
  const isKey = (value: Expression | undefined): boolean => value?.kind === 'field' && value.field === key;

  function prefixOf(condition: Expression): string {
    const [first, ...others] = condition.args;
    if (condition.kind === 'match')
      return condition.style === 'LIKE' && isKey(first) ? likePrefix(textOf(others[0]) ?? '', condition.escape) : '';
    if (condition.kind !== 'operator') return '';
    if (condition.operator === 'AND') return keyPrefix(key, condition.args);
    if (condition.operator === 'OR') return sharedStart(condition.args.map(prefixOf));
    if (condition.operator !== '=' && condition.operator !== 'IN') return '';
    if (isKey(first)) return sharedStart(others.map((value) => textOf(value) ?? ''));
    return condition.operator === '=' && isKey(others[0]) ? (textOf(first) ?? '') : '';
  }

  const bound = (operators: readonly string[]): string =>
    conditions.flatMap((each) =>
      each.kind === 'operator' && operators.includes(each.operator) && isKey(each.args[0])
        ? [textOf(each.args[1])]
        : [],
    )[0] ?? '';
  const between = sharedStart([bound(['>', '>=']), bound(['<', '<='])]);
  // A key has at most 1,024 bytes, and a store may refuse a longer prefix.
  const longest = conditions
    .map(prefixOf)
    .reduce((best, prefix) => (prefix.length > best.length ? prefix : best), between);
  return Buffer.byteLength(longest) > 1024 ? [...longest].slice(0, 256).join('') : longest;
}
