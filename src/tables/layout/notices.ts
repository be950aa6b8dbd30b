// What is said of a layout that was worked out. Each notice names the other reading, and the option that picks it.
import { quoted } from '../../core/errors.js';
import { cellText, type CellRow, type RowOrigin } from '../cells/cell.js';
import { fileName, sentence } from '../input/file-name.js';
import type { ReadContext } from '../specs.js';
import type { DialectClauses } from '../text/dialect.js';
import type { Choice } from './find-layout.js';
import type { Reading } from './score.js';
import type { TableStart } from './table-start.js';

/** A warning that any file may take over: its detail is `before`, the file's name, and `after`. */
export interface Notice {
  readonly code: string;
  readonly before?: string;
  readonly after: string;
}

export function giveNotices(notices: readonly Notice[], key: string | undefined, context: ReadContext): void {
  for (const { code, before = '', after } of notices)
    context.warn({ code, detail: sentence(before + fileName(key) + after) });
}

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
  ' ': 'spaces',
  '\x01': 'Ctrl-A',
  '\x1f': 'unit separators',
};

function named({ delimiter = ',', aligned, gutters }: DialectClauses): string {
  if (gutters) return 'fixed columns';
  if (aligned) return delimiter === ' ' ? 'runs of blanks' : 'runs of tabs';
  return DELIMITER_NAMES[delimiter] ?? quoted(delimiter);
}

/** A text as SQL writes it. */
function literal(text: string): string {
  const code = text.charCodeAt(0);
  if (text === '\t') return "E'\\t'";
  return code < 32 ? `CHR(${code})` : `'${text.replaceAll("'", "''")}'`;
}

const optionFor = ({ delimiter = ',', gutters }: DialectClauses): string =>
  gutters ? "format=>'fixed'" : `delimiter=>${literal(delimiter)}`;

function delimiterNotice({ best, rival }: Choice, isDeclared: boolean): Notice | undefined {
  const isSplit = best.rows.some(({ cells }) => cells.length > 1);
  const other = rival && named(rival.clauses) !== named(best.clauses) ? rival.clauses : undefined;
  const split = ` was split at ${named(best.clauses)}`;
  if (isDeclared) {
    const doubt = other ? `, though ${named(other)} would fit the columns too` : '';
    return other || best.clauses.delimiter !== ','
      ? { code: 'delimiter', after: `${split}${doubt}. DELIMITER says otherwise.` }
      : undefined;
  }
  if (other) {
    const reading = isSplit ? split : ' was read as one column';
    return {
      code: 'delimiter',
      after: `${reading}, though ${named(other)} might part its fields. READ's option ${optionFor(other)} splits it so.`,
    };
  }
  if (!isSplit || best.clauses.delimiter === ',') return undefined;
  const remedy = best.clauses.gutters ? 'TEXTTABLE with a WIDTH for each column' : "READ's option delimiter";
  return { code: 'delimiter', after: `${split}. ${remedy} says otherwise.` };
}

function quotingNotice(found: DialectClauses, stated: DialectClauses, isDeclared: boolean): Notice | undefined {
  const findings: string[] = [];
  const options: string[] = [];
  if (found.quote !== stated.quote && found.quote !== '"') {
    findings.push(found.quote ? `${found.quote} as its quote` : 'its quotes as text');
    options.push(`quote=>'"'`);
  }
  if (found.escape !== stated.escape) {
    findings.push('the backslash as an escape');
    options.push("escape=>''");
  }
  const remedy = isDeclared ? `QUOTE '"'` : `READ's option ${options.join(', ')}`;
  return findings.length === 0
    ? undefined
    : { code: 'quoting', after: ` was read with ${findings.join(' and ')}. ${remedy} says otherwise.` };
}

const ESCAPE_NOTICE: Notice = {
  code: 'quoting',
  after: " has backslashes before its quotes, which were kept. READ's option escape=>'\\' takes them for escapes.",
};

/** Whether some field has a backslash before each of its quotes, which changes no field's end. */
function mayHaveEscapes({ rows, clauses }: Reading): boolean {
  const isEscaped = (text: string): boolean => text.includes('\\"') && !/(?<!\\)"/.test(text);
  return clauses.escape === undefined && rows.some(({ cells }) => cells.map(cellText).some(isEscaped));
}

/** Of the delimiter, the quote and the escape, where they are not the stated ones or the defaults. */
export function dialectNotices(choice: Choice, stated: DialectClauses, isDeclared: boolean): Notice[] {
  const delimiter = stated.delimiter === undefined ? delimiterNotice(choice, isDeclared) : undefined;
  const doubt = !isDeclared && mayHaveEscapes(choice.best) ? ESCAPE_NOTICE : undefined;
  return [delimiter, quotingNotice(choice.best.clauses, stated, isDeclared) ?? doubt].filter(
    (notice) => notice !== undefined,
  );
}

const unitOf = (origin: RowOrigin): string => (origin.cellAt ? 'row' : 'line');

export function titlesNotice(header: CellRow, origin: RowOrigin, remedy = 'HEADER with a number'): Notice {
  const unit = unitOf(origin);
  return {
    code: 'title_rows',
    before: 'The header of ',
    after: ` is on ${unit} ${header.line}; what is above it was skipped. ${remedy} names another ${unit}.`,
  };
}

export function rowNamesNotice({ line }: CellRow, isDeclared: boolean): Notice {
  const remedy = isDeclared ? `HEADER ${line}` : `READ's option header=>${line}`;
  const finding =
    'has one field fewer than its rows, whose first field was taken for a name of the row, as R writes it';
  const after = ` ${finding}. If a value lacks its quotes, ${remedy} names the first fields.`;
  return { code: 'row_names', before: 'The header of ', after };
}

/** Of the titles and the header of a table with no declared columns. */
export function startNotices(
  { titles, header, isUnsure, headerRows, names, body }: TableStart,
  origin: RowOrigin,
): Notice[] {
  const unit = unitOf(origin);
  if (!header) {
    const line = body[0]?.line;
    const naming = names.length > 0 ? 'by the comment above it' : 'column1, column2 and so on';
    const skipped = titles.length > 0 ? ' What is above it was skipped.' : '';
    const after = ` has no header, since ${unit} ${line} holds values. Its columns are named ${naming}.${skipped} READ's option header=>${line} makes it the header.`;
    return line === undefined ? [] : [{ code: 'no_header', after }];
  }
  const notices = titles.length > 0 ? [titlesNotice(header, origin, "READ's option header")] : [];
  if (isUnsure) {
    const start = quoted(header.cells.slice(0, 3).map(cellText).join(', '));
    const after = `, ${unit} ${header.line} (${start}), may as well be a record. READ's option header=>0 reads it as one.`;
    notices.push({ code: 'header_guess', before: 'The header of ', after });
  }
  if (headerRows.length > 0) {
    const lines = headerRows.map(({ line }) => line).join(' and ');
    const after = ` is on ${unit} ${header.line}, and takes in ${unit} ${lines} too. READ's option header=>${header.line} keeps it to one.`;
    notices.push({ code: 'header_rows', before: 'The header of ', after });
  }
  return notices;
}
