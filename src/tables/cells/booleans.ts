export const BOOLEAN_WORDS: ReadonlyMap<string, boolean | null> = new Map<string, boolean | null>([
  ...['true', '1', '1.0', 't', 'yes', 'y', 'on'].map((word) => [word, true] as const),
  ...['false', '0', '0.0', 'f', 'no', 'n', 'off'].map((word) => [word, false] as const),
  // SQL's third truth value, which Teiid reads as null.
  ['unknown', null],
]);

/** The boolean that a word in any case stands for, or undefined. */
export const booleanValue = (text: string): boolean | null | undefined => BOOLEAN_WORDS.get(text.toLowerCase());
