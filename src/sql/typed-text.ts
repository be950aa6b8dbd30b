// What the prompt and the console tell from a statement's text, without parsing it. It imports nothing, for the browser.

/** A literal in a call of a procedure can be a key, by name or by its place after the object's name. */
export const mayHoldSecret = (sql: string): boolean =>
  /accesskey|secretkey|sessiontoken|encryptionkey|_(?:en|de)crypt|(?:Files?|list)\s*\([^=)]*,/i.test(sql);

export const mayWrite = (sql: string): boolean => /\b(?:save|delete)File\s*\(|\bCOPY\b[^]*\bTO\b/i.test(sql);

/** A statement that runs this long is told of `sample`. */
export const SLOW_READ_MILLISECONDS = 2500;

export const SAMPLE_ADVICE =
  "Every row is read for the types. READ('path', sample=>10000) takes them from the first rows, and can stop early.";

/** Whether it reads all of a path's rows for their types, though it wants few of them or none. */
export function readsAllForTypes(sql: string): boolean {
  const infers = /\b(?:FROM|JOIN|DESCRIBE)\s+(?:'|READ\w*\s*\()/i.test(sql) && !/\bsample\s*(?:=>|:?=)/i.test(sql);
  const wantsFew = /\b(?:LIMIT|FETCH|DESCRIBE)\b/i.test(sql) && !/\b(?:GROUP|ORDER)\s+BY\b/i.test(sql);
  return infers && wantsFew;
}

const KEY_START = /(?:\b(?:from|join|to|describe|summarize)\s+|(?:Files?|read\w*)\s*\(\s*|name\s*=>\s*)'([^']*)$/i;

/** The start of a key, when the text ends inside a literal that names an object. */
export const keyBeingTyped = (text: string): string | undefined => KEY_START.exec(text)?.[1];
