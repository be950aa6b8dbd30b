import type { Dialect } from './dialect.js';

const literal = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * Rewrites a line whose writer did not double its quotes: `"say \"hi\""`, `"8" nail"` or `"Big" Jim`.
 * Gives undefined when the line has no such field, or one with a lone opening quote, whose end cannot be told.
 */
export function repairQuotes(line: string, { delimiter, quote }: Dialect): string | undefined {
  const [d, q] = [literal(delimiter), literal(quote)];
  const blanks = `[^\\S${d}${q}]*`;
  const inQuotes = (inside: string): string => `${blanks}${q}(${inside})${q}${blanks}(?=${d}|$)`;
  const doubled = inQuotes(`[^${q}]*(?:${q}${q}[^${q}]*)*`);
  const backslashed = inQuotes(`[^${q}\\\\]*(?:\\\\.[^${q}\\\\]*)*`);
  // Inner quotes that come in pairs may have delimiters between them, unless one of those opens another field.
  const plain = `(?:(?!${d}${blanks}${q})[^${q}])*`;
  const paired = `${inQuotes(`${plain}(?:${q}${plain}${q}${plain}){1,50}?`)}`;
  const field = new RegExp(`(?<=^|${d})(?:${doubled}|${backslashed}|${paired}|${blanks}(${q}[^${d}]*))`, 'gs');
  const written = (value: string): string => quote + value.split(quote).join(quote + quote) + quote;
  let isOpen = false;
  const repaired = line.replace(
    field,
    (whole: string, sound?: string, escaped?: string, inner?: string, stray?: string) => {
      if (sound !== undefined) return whole;
      if (escaped !== undefined) return written(escaped.replace(new RegExp(`\\\\([\\\\${q}])`, 'g'), '$1'));
      if (inner !== undefined) return written(inner);
      const text = stray!.trimEnd();
      isOpen ||=
        !text
          .slice(1)
          .split(quote + quote)
          .join('')
          .includes(quote) && !text.slice(1).endsWith(quote);
      return written(text.endsWith(quote) ? text.slice(1, -1) : text);
    },
  );
  return isOpen || repaired === line ? undefined : repaired;
}
