import { S3RowsError, quoted } from '../../core/errors.js';
import { splitDatePattern } from '../../core/patterns/date-fields.js';
import { compileDatePattern } from '../../core/patterns/date-pattern.js';
import type { FunctionDefinition, Operand } from '../definition.js';
import { isPlainText, signature } from '../signature.js';
import { timestampSql, type Engine, type MomentType } from './intervals.js';

/** The fields that both engines write as Java does, in the notation of DuckDB's strftime. */
const STRFTIME: Readonly<Record<string, string>> = {
  ...{ yyyy: '%Y', yy: '%y', MMMM: '%B', MMM: '%b', MM: '%m', M: '%-m', dd: '%d', d: '%-d', EEEE: '%A', EEE: '%a' },
  ...{ HH: '%H', H: '%-H', hh: '%I', h: '%-I', mm: '%M', ss: '%S', SSS: '%g', a: '%p' },
};

/** For each type: how its values become timestamps and back, and an example. */
const MOMENTS = {
  date: {
    widen: (date: string) => `${date}T00:00:00`,
    start: 0,
    end: 10,
    example: ['d', '2024-02-09', 'd MMM yyyy', '9 Feb 2024'],
  },
  time: {
    widen: (time: string) => `1970-01-01T${time}`,
    start: 11,
    end: 19,
    example: ['t', '13:05:00', 'h:mm a', '1:05 PM'],
  },
  timestamp: {
    widen: String,
    start: 0,
    end: Infinity,
    example: ['ts', '2024-02-09 13:05:00.0', 'dd/MM/yyyy HH:mm', '09/02/2024 13:05'],
  },
} as const;

const TYPES = Object.keys(MOMENTS) as MomentType[];

function formatSql(engine: Engine, type: MomentType, pattern: Operand['constant']): string | undefined {
  if (typeof pattern !== 'string' || pattern === '') return undefined;
  const pieces = splitDatePattern(pattern).map((part) => {
    if (typeof part === 'string') return /^[-/:., _]+$/.test(part) ? part : undefined;
    return STRFTIME[part.letter.repeat(part.count)];
  });
  if (pieces.includes(undefined) || !isPlainText(pattern)) return undefined;
  const timestamp = timestampSql(engine, type, '{0}');
  return engine === 'duckdb'
    ? `strftime(${timestamp}, '${pieces.join('')}')`
    : `date_format(${timestamp}, '${pattern}')`;
}

/** The `timestamp` value that the function `name` reads from text. */
export function parseMoment(name: string, text: string, pattern: string): string {
  const timestamp = compileDatePattern(pattern).parse(text);
  if (timestamp !== undefined) return timestamp;
  const message = `${name} cannot read ${quoted(text)} with the pattern ${quoted(pattern)}.`;
  throw new S3RowsError('invalid_value', message, { value: text });
}

function formatFunction(type: MomentType): FunctionDefinition {
  const name = `FORMAT${type.toUpperCase()}`;
  const [tag, value, pattern, text] = MOMENTS[type].example;
  return {
    name,
    syntax: `${name}(${type}, pattern)`,
    doc: `A ${type} written by a date pattern.`,
    example: { sql: `${name}({${tag} '${value}'}, '${pattern}')`, result: text },
    signatures: [
      signature([type, 'string'], 'string', {
        duckdb: (operands) => formatSql('duckdb', type, operands[1]!.constant),
        spark: (operands) => formatSql('spark', type, operands[1]!.constant),
        evaluate: ([moment, source]) => compileDatePattern(source).format(MOMENTS[type].widen(moment)),
      }),
    ],
  };
}

function parseFunction(type: MomentType): FunctionDefinition {
  const name = `PARSE${type.toUpperCase()}`;
  const { start, end, example } = MOMENTS[type];
  const [, value, pattern, text] = example;
  return {
    name,
    syntax: `${name}(text, pattern)`,
    doc: `The ${type} that text spells by a date pattern, in UTC.`,
    example: { sql: `${name}('${text}', '${pattern}')`, result: value },
    signatures: [
      signature(['string', 'string'], type, { evaluate: (values) => parseMoment(name, ...values).slice(start, end) }),
    ],
  };
}

export const DATE_FORMATS: readonly FunctionDefinition[] = [...TYPES.map(formatFunction), ...TYPES.map(parseFunction)];
