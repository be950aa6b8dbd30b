const QUOTED_OR_COMMENT = /'[^']*(?:'|$)|"[^"]*(?:"|$)|--[^\n]*|\/\*[^]*?(?:\*\/|$)/g;

const isComment = (text: string): boolean => text.startsWith('--') || (text.startsWith('/*') && text.endsWith('*/'));

/** The statements that end with a semicolon outside quotes and comments, and the text after the last. */
export function splitStatements(text: string): { statements: string[]; rest: string } {
  const bare = text.replace(QUOTED_OR_COMMENT, (part) => (isComment(part) ? ' ' : '_').repeat(part.length));
  const pieces = [...bare.matchAll(/[^;]*;|[^;]+$/g)].filter(([piece]) => /[^\s;]/.test(piece));
  const statements = pieces.map(({ 0: piece, index }) => text.slice(index, index + piece.length));
  return { rest: pieces.at(-1)?.[0].endsWith(';') === false ? statements.pop()! : '', statements };
}

/** A statement as a line of the history. */
export const oneLine = (sql: string): string =>
  sql
    .replace(QUOTED_OR_COMMENT, (part) => (isComment(part) ? '' : part))
    .replaceAll('\n', ' ')
    .trim();
