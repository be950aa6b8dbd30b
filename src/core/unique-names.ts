import type { Column } from './types.js';

/** The columns' names for a format that needs each once: a second `id` becomes `id_2`. */
export function uniqueNames(columns: readonly Column[]): string[] {
  const given = new Set(columns.map(({ name }) => name.toUpperCase()));
  const used = new Set<string>();
  return columns.map(({ name }) => {
    let unique = name;
    for (let count = 2; used.has(unique.toUpperCase()) || (unique !== name && given.has(unique.toUpperCase())); count++)
      unique = `${name}_${count}`;
    used.add(unique.toUpperCase());
    return unique;
  });
}
