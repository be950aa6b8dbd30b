import { S3RowsError, quoted } from '../../core/errors.js';
import type { LayoutOptions } from '../format.js';
import { checkCount, checkGridSpec } from '../grid/check.js';
import { isComputed, type TextSpec } from '../specs.js';
import type { DialectClauses } from './dialect.js';

function refuse(message: string): never {
  throw new S3RowsError('invalid_query', message);
}

export const isFixedWidth = (spec: TextSpec): boolean => spec.columns.some((column) => column.width !== undefined);

function checkFixedWidth(spec: TextSpec): void {
  for (const column of spec.columns) {
    const { name, width, selector, position } = column;
    if (width === undefined && !isComputed(column))
      refuse(`Column ${name} has no WIDTH. Give every column one, or none.`);
    if (selector !== undefined || position !== undefined) {
      refuse(`Column ${name} of a fixed-width table can have no SELECTOR and no POSITION.`);
    }
    checkCount(`The WIDTH of column ${name}`, width);
  }
  if (spec.columns.every((column) => !column.width)) refuse('A fixed-width table needs a WIDTH above 0.');
  if (spec.header) refuse('A fixed-width table takes no HEADER. Pass over a header line with SKIP 1.');
  if ((spec.delimiter ?? spec.quote ?? spec.escape) !== undefined) {
    refuse('A fixed-width table takes no DELIMITER, QUOTE or ESCAPE. Leave that out, or the widths.');
  }
}

function checkCharacters({ delimiter, quote, escape, rowDelimiter }: TextSpec, fixedWidth: boolean): void {
  if (quote !== undefined && escape !== undefined) refuse('A table takes QUOTE or ESCAPE, not both.');
  const roles = new Map<string, string>();
  const clauses = {
    DELIMITER: fixedWidth ? undefined : (delimiter ?? ','),
    [escape === undefined ? 'QUOTE' : 'ESCAPE']: fixedWidth ? undefined : (escape ?? quote ?? '"'),
    'ROW DELIMITER': rowDelimiter === false ? undefined : (rowDelimiter ?? '\n'),
  };
  for (const [clause, character] of Object.entries(clauses)) {
    if (character === undefined) continue;
    if (character.length !== 1) {
      const tab = character === '\\t' ? " For a tab, write the tab itself or E'\\t'." : '';
      refuse(`${clause} takes one character, not ${quoted(character)}.${tab}`);
    }
    if (roles.has(character)) refuse(`${roles.get(character)} and ${clause} are the same character. Change one.`);
    roles.set(character, clause);
  }
}

/** Refuses options of READ that do not go together. */
export function checkDialect({ delimiter, quote, escape, comment }: DialectClauses): void {
  const refuseOption = (message: string): never => {
    throw new S3RowsError('invalid_argument', message);
  };
  if (delimiter === '') refuseOption('The option delimiter takes at least one character.');
  for (const [name, text] of Object.entries({ quote, escape })) {
    if (text && text.length > 1) refuseOption(`The option ${name} takes one character or none, not ${quoted(text)}.`);
    if (text && delimiter?.includes(text))
      refuseOption(`The options delimiter and ${name} share a character. Change one.`);
  }
  if (/[\r\n]/.test([delimiter, quote, escape, comment].join('')))
    refuseOption('A line end cannot be a delimiter, a quote, an escape or a comment.');
}

/** Refuses the options that a stated format would have to ignore. */
export function checkFormatOptions(options: LayoutOptions): void {
  const { format = 'csv' } = options;
  if (format === 'csv') return;
  const unused = ['delimiter', 'quote', 'escape', ...(format === 'fixed' ? [] : (['header'] as const))] as const;
  const given = unused.find((name) => options[name] !== undefined);
  if (!given) return;
  const message = `The format ${format} takes no option ${given}. Leave that out, or give format=>'csv'.`;
  throw new S3RowsError('invalid_argument', message);
}

/** Whether TEXTTABLE's clauses can spell a spec that was inferred. */
export function isTextTableSpec(spec: TextSpec): boolean {
  const { delimiter = ',', quote, escape, aligned, comment, gutters, log, rowNames, columns } = spec;
  const hasNotation = columns.some(({ nulls, currency, unwrap }) => nulls ?? currency ?? unwrap);
  return (
    delimiter.length === 1 &&
    quote !== '' &&
    !(escape || aligned || comment || gutters || log || rowNames || hasNotation)
  );
}

/** Refuses a TEXTTABLE whose clauses do not go together. */
export function checkTextSpec(spec: TextSpec): void {
  checkGridSpec(spec);
  const fixedWidth = isFixedWidth(spec);
  if (fixedWidth) checkFixedWidth(spec);
  else if (spec.rowDelimiter === false) refuse('NO ROW DELIMITER needs a WIDTH on every column.');
  checkCharacters(spec, fixedWidth);
  for (const { name, selector, position } of spec.columns) {
    if (selector === undefined) continue;
    if (spec.selector === undefined || spec.selector === selector) {
      refuse(`The SELECTOR of column ${name} needs the table to have a SELECTOR of another value.`);
    }
    if (!position) refuse(`The SELECTOR of column ${name} needs the position of a field, from 1.`);
  }
}
