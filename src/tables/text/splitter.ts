import { locate } from '../cells/cell.js';
import { sentence } from '../input/file-name.js';
import { logSplitter } from '../logs/splitter.js';
import type { ReadContext } from '../specs.js';
import { delimitedSplitter } from './delimited.js';
import { isPlain, type Dialect } from './dialect.js';
import { gutterSplitter } from './gutters.js';
import { NO_QUOTE_ADVICE, type QuoteListener, type Splitter } from './records.js';
import { scanningSplitter } from './scanner.js';

const FINDINGS = {
  stray_quote: 'has quotes that are not doubled inside a quoted field; they were read as text.',
  joined_lines: `opens a quoted field that takes in the next lines, though each of them would be a whole row. ${NO_QUOTE_ADVICE}`,
} as const;

/** Warns once of each kind of doubtful quote. */
export function quoteWarner(key: string | undefined, context: ReadContext): QuoteListener {
  const warned = new Set<string>();
  return (code, line) => {
    if (warned.has(code)) return;
    warned.add(code);
    const detail = `${sentence(locate({ key }, line).where)} ${FINDINGS[code]} Later lines like it are not listed.`;
    context.warn({ code, detail });
  };
}

export function splitterFor(dialect: Dialect, listener: QuoteListener = () => {}): Splitter {
  if (dialect.log) return logSplitter(dialect.log, dialect.comment);
  if (dialect.gutters) return gutterSplitter(dialect.gutters, dialect);
  const isQuoted = isPlain(dialect) && dialect.quote !== '';
  return isQuoted ? delimitedSplitter(dialect, listener) : scanningSplitter(dialect, listener);
}
