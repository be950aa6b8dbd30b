/** A name of a file's own, as Spark's SQL writes it. */
export const identifier = (name: string): string => `\`${name.replaceAll('`', '``')}\``;
