import type { CopyFormat } from '../wire/copy-out.js';
import type { Words } from './words.js';

const OPTIONS = ['format', 'binary', 'csv', 'header', 'delimiter', 'null', 'encoding'];

const MOST_NULL_LENGTH = 32;

/** The options after `TO STDOUT`, in parentheses or in the older form without them. */
export function copyFormatOf(words: Words): CopyFormat {
  const given = new Map<string, string>();
  words.take('with');
  const isEnclosed = words.take('(');
  while (isEnclosed ? !words.take(')') : words.peek()) {
    const name = words.take(...OPTIONS);
    if (name === undefined) throw words.unsupported('COPY TO STDOUT takes FORMAT, HEADER, DELIMITER and NULL.');
    words.take('as');
    if (name === 'binary' || name === 'csv') given.set('format', name);
    else if (name === 'header') given.set(name, headerValue(words));
    else given.set(name, words.value());
    words.take(',');
  }
  const format = given.get('format') ?? 'text';
  if (format !== 'text' && format !== 'csv' && format !== 'binary')
    throw words.unsupported("COPY TO STDOUT writes text, csv or binary. For another format, COPY TO 'key'.");
  if (!/^utf-?8$/i.test(given.get('encoding') ?? 'utf8')) throw words.unsupported('COPY TO STDOUT writes UTF-8.');
  const delimiter = given.get('delimiter') ?? (format === 'csv' ? ',' : '\t');
  if (!/^[\t !#-\-/:-@[\]-`{-~]$/.test(delimiter))
    throw words.unsupported('The delimiter must be a tab, a space or one mark of punctuation.');
  const nullText = given.get('null') ?? (format === 'csv' ? '' : '\\N');
  if (nullText.length > MOST_NULL_LENGTH) throw words.unsupported(`NULL takes ${MOST_NULL_LENGTH} characters.`);
  return { format, delimiter, nullText, header: /^(?:true|on|1)$/i.test(given.get('header') ?? '') };
}

function headerValue(words: Words): string {
  const isGiven = /^'?(?:true|false|on|off|0|1)'?$/i.test(words.peek()?.text ?? '');
  return isGiven ? words.value() : 'true';
}
