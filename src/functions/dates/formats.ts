import { S3RowsError, quoted, type Warning } from '../../core/errors.js';
import { splitDatePattern, type DatePart } from '../../core/patterns/date-fields.js';
import { compileDatePattern } from '../../core/patterns/date-pattern.js';
import { suspectDatePattern } from '../../core/patterns/suspect-pattern.js';
import type { FunctionDefinition, Operand } from '../definition.js';
import { forEachEngine, signature, unlessRefused } from '../signature.js';
import { timestampSql, type MomentType } from './intervals.js';
import { formatSql, parseSql } from './pattern-sql.js';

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

const partsOf = ([, pattern]: readonly Operand[]): DatePart[] | undefined =>
  typeof pattern?.constant === 'string' ? splitDatePattern(pattern.constant) : undefined;

const warning = ([, pattern]: readonly Operand[]): Warning | undefined =>
  typeof pattern?.constant === 'string' ? suspectDatePattern(pattern.constant) : undefined;

export function unreadable(name: string, text: string, pattern: string): never {
  const message = `${name} cannot read ${quoted(text)} with the pattern ${quoted(pattern)}.`;
  throw new S3RowsError('invalid_value', message, { value: text });
}

/** The `timestamp` value that the function `name` reads from text. */
export const parseMoment = (name: string, text: string, pattern: string): string =>
  compileDatePattern(pattern).parse(text) ?? unreadable(name, text, pattern);

function formatFunction(type: MomentType): FunctionDefinition {
  const name = `FORMAT${type.toUpperCase()}`;
  const [tag, value, pattern, text] = MOMENTS[type].example;
  return {
    name,
    syntax: `${name}(${type}, pattern)`,
    doc: `A ${type} written by a date pattern.`,
    example: { sql: `${name}({${tag} '${value}'}, '${pattern}')`, result: text },
    warning,
    signatures: [
      signature([type, 'string'], 'string', {
        ...forEachEngine(
          (engine) => (operands: readonly Operand[]) =>
            formatSql(engine, timestampSql(engine, type, '{0}'), partsOf(operands)),
        ),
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
    warning,
    signatures: [
      signature(['string', 'string'], type, {
        shortcuts: {
          duckdb: (operands) =>
            type === 'time'
              ? undefined
              : parseSql(
                  'duckdb',
                  unlessRefused(() => partsOf(operands)),
                  type,
                ),
        },
        evaluate: (values) => parseMoment(name, ...values).slice(start, end),
      }),
    ],
  };
}

export const DATE_FORMATS: readonly FunctionDefinition[] = [...TYPES.map(formatFunction), ...TYPES.map(parseFunction)];
