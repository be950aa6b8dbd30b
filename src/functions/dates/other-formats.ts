// The functions with which DuckDB, PostgreSQL and Athena write and read dates.
import { quoted, S3RowsError, type Warning } from '../../core/errors.js';
import type { DatePart } from '../../core/patterns/date-fields.js';
import { dateParser } from '../../core/patterns/date-parser.js';
import { isOther, splitPattern, writeParts, type Notation, type Part } from '../../core/patterns/other-notations.js';
import { remembered } from '../../core/remembered.js';
import type { FunctionDefinition, Operand, Signature } from '../definition.js';
import { formatPicture } from '../numbers/picture.js';
import { forEachEngine, signature, unlessRefused } from '../signature.js';
import { unreadable } from './formats.js';
import { fromEpoch } from './instants.js';
import { timestampAtMicros, timestampSql, withinYears } from './intervals.js';
import { formatSql, parseSql } from './pattern-sql.js';

/** The first of the hundred years that two digits stand for. */
const FIRST_YEARS: Readonly<Record<Notation, number>> = { strftime: 1969, mysql: 1970, postgres: 1970 };

function readableParts(notation: Notation, pattern: string): DatePart[] {
  return splitPattern(notation, pattern).flatMap((part) => {
    if (!isOther(part)) return [part];
    if (part.readAs) return part.readAs;
    const message = `The code ${part.code} of the date pattern ${quoted(pattern)} can be written, but not read.`;
    throw new S3RowsError('invalid_argument', message, { value: pattern });
  });
}

function writing(notation: Notation, type: 'time' | 'timestamp', momentAt: 0 | 1 = 0): Signature {
  const partsOf = remembered((pattern) => splitPattern(notation, pattern));
  const javaParts = (operands: readonly Operand[]): DatePart[] | undefined => {
    const pattern = operands[1 - momentAt]?.constant;
    const parts: readonly Part[] | undefined = typeof pattern === 'string' ? partsOf(pattern) : undefined;
    return parts?.some(isOther) ? undefined : (parts as DatePart[] | undefined);
  };
  return {
    parameters: momentAt === 0 ? [type, 'string'] : ['string', type],
    returns: 'string',
    ...forEachEngine(
      (engine) => (operands: readonly Operand[]) =>
        formatSql(engine, timestampSql(engine, type, `{${momentAt}}`), javaParts(operands)),
    ),
    evaluate: (values) =>
      writeParts(
        partsOf(values[1 - momentAt] as string),
        (type === 'time' ? '1970-01-01T' : '') + (values[momentAt] as string),
      ),
  };
}

function reading(name: string, notation: Notation, type: 'date' | 'timestamp'): Signature {
  const first = FIRST_YEARS[notation];
  const yearOf = (digits: number): number => first + ((digits + 2000 - first) % 100);
  const parserOf = remembered((pattern) => dateParser(readableParts(notation, pattern), yearOf));
  return signature(['string', 'string'], type, {
    shortcuts: forEachEngine((engine) => ([, pattern]) => {
      const written = pattern?.constant;
      return typeof written === 'string'
        ? parseSql(
            engine,
            unlessRefused(() => readableParts(notation, written)),
            type,
          )
        : undefined;
    }),
    evaluate: ([text, pattern]) => {
      const timestamp = parserOf(pattern)(text);
      if (timestamp === undefined) return name.startsWith('TRY_') ? null : unreadable(name, text, pattern);
      return type === 'date' ? timestamp.slice(0, 10) : timestamp;
    },
  });
}

const FROM_SECONDS = signature(['double'], 'timestamp', {
  ...forEachEngine((engine) => {
    const seconds = 'CASE WHEN abs({0}) > 1e12 THEN 1e12 ELSE {0} END';
    return withinYears(engine, 'TO_TIMESTAMP', timestampAtMicros(engine, `CAST(round(${seconds} * 1e6) AS BIGINT)`));
  }),
});

const literalsOf = (operands: readonly Operand[]): string[] =>
  operands.flatMap(({ type, constant }) => (type === 'string' && typeof constant === 'string' ? [constant] : []));

function percentWarning(operands: readonly Operand[]): Warning | undefined {
  const pattern = literalsOf(operands.slice(1)).find((text) => !text.includes('%'));
  if (!pattern) return undefined;
  const detail = `The date pattern ${quoted(pattern)} has no % code, so it is only text. FORMATTIMESTAMP and PARSETIMESTAMP take Java's patterns.`;
  return { code: 'suspect_pattern', detail };
}

function minuteWarning(operands: readonly Operand[]): Warning | undefined {
  const pattern = literalsOf(operands.slice(1)).find((text) => /HH(?:12|24)?:MM/i.test(text));
  if (!pattern) return undefined;
  return {
    code: 'suspect_pattern',
    detail: `In the date pattern ${quoted(pattern)}, MM is the month: write MI for the minute.`,
  };
}

const MOMENT = "{ts '2024-02-09 13:05:00'}";

export const OTHER_FORMATS: readonly FunctionDefinition[] = [
  {
    name: 'STRFTIME',
    syntax: 'STRFTIME(moment, pattern)',
    doc: "moment written by DuckDB's % codes. The pattern may also come first.",
    example: { sql: `STRFTIME(${MOMENT}, '%d/%m/%Y %H:%M')`, result: '09/02/2024 13:05' },
    warning: percentWarning,
    signatures: [writing('strftime', 'timestamp'), writing('strftime', 'time'), writing('strftime', 'timestamp', 1)],
  },
  {
    name: 'STRPTIME',
    syntax: 'STRPTIME(text, pattern)',
    doc: "The timestamp that text spells by DuckDB's % codes, in UTC.",
    example: { sql: "STRPTIME('09/02/2024', '%d/%m/%Y')", result: '2024-02-09 00:00:00.0' },
    signatures: [reading('STRPTIME', 'strftime', 'timestamp')],
  },
  {
    name: 'TRY_STRPTIME',
    syntax: 'TRY_STRPTIME(text, pattern)',
    doc: 'As STRPTIME, but null for text that does not fit the pattern.',
    example: { sql: "TRY_STRPTIME('31/02/2024', '%d/%m/%Y')", result: null },
    warning: percentWarning,
    signatures: [reading('TRY_STRPTIME', 'strftime', 'timestamp')],
  },
  {
    name: 'DATE_FORMAT',
    syntax: 'DATE_FORMAT(moment, pattern)',
    doc: "moment written by Athena's and MySQL's % codes, where `%i` is the minute.",
    example: { sql: `DATE_FORMAT(${MOMENT}, '%e %M %H:%i')`, result: '9 February 13:05' },
    warning: percentWarning,
    signatures: [writing('mysql', 'timestamp'), writing('mysql', 'time')],
  },
  {
    name: 'DATE_PARSE',
    syntax: 'DATE_PARSE(text, pattern)',
    doc: "The timestamp that text spells by Athena's and MySQL's % codes.",
    example: { sql: "DATE_PARSE('2024/02/09 13:05', '%Y/%m/%d %H:%i')", result: '2024-02-09 13:05:00.0' },
    signatures: [reading('DATE_PARSE', 'mysql', 'timestamp')],
  },
  {
    name: 'TO_CHAR',
    syntax: 'TO_CHAR(moment, pattern) or TO_CHAR(number, picture)',
    doc: "A moment or a number written by one of PostgreSQL's patterns.",
    example: { sql: `TO_CHAR(${MOMENT}, 'YYYY-MM-DD HH24:MI')`, result: '2024-02-09 13:05' },
    warning: minuteWarning,
    signatures: [
      writing('postgres', 'timestamp'),
      writing('postgres', 'time'),
      signature(['bigdecimal', 'string'], 'string', { evaluate: (values) => formatPicture(...values) }),
    ],
  },
  {
    name: 'TO_DATE',
    syntax: 'TO_DATE(text, pattern)',
    doc: "The date that text spells by one of PostgreSQL's patterns.",
    example: { sql: "TO_DATE('09 Feb 2024', 'DD Mon YYYY')", result: '2024-02-09' },
    signatures: [reading('TO_DATE', 'postgres', 'date')],
  },
  {
    name: 'TO_TIMESTAMP',
    syntax: 'TO_TIMESTAMP(text, pattern) or TO_TIMESTAMP(seconds)',
    doc: "The timestamp that text spells by one of PostgreSQL's patterns, or so many seconds after the start of 1970.",
    example: { sql: "TO_TIMESTAMP('2024-02-09 13:05', 'YYYY-MM-DD HH24:MI')", result: '2024-02-09 13:05:00.0' },
    warning: minuteWarning,
    signatures: [reading('TO_TIMESTAMP', 'postgres', 'timestamp'), fromEpoch('TO_TIMESTAMP', 1e6), FROM_SECONDS],
  },
];
