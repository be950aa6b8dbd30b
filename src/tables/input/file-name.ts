/** What a message calls the input: its key, when it has one. */
export const fileName = (key: string | undefined): string => key ?? 'the input';

/** The text with a capital first letter, unless it starts with a key, whose case matters. */
export const sentence = (text: string): string =>
  text.replace(
    /^(?:the input|(?:line|row|cell) [A-Z]*\d+)(?= |$)/,
    (start) => start[0]!.toUpperCase() + start.slice(1),
  );
