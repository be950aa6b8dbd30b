/** The columns' names for a format that needs each once: a second `id` becomes `id_2`. */
export function uniqueNames(columns: readonly { readonly name: string }[]): string[] {
  const taken = new Set(columns.map(({ name }) => name.toUpperCase()));
  const lastNumbers = new Map<string, number>();
  return columns.map(({ name }) => {
    const upper = name.toUpperCase();
    let number = lastNumbers.get(upper);
    if (number === undefined) {
      lastNumbers.set(upper, 1);
      return name;
    }
    do number++;
    while (taken.has(`${upper}_${number}`));
    lastNumbers.set(upper, number);
    taken.add(`${upper}_${number}`);
    return `${name}_${number}`;
  });
}
