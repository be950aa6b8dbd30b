import type { Value } from '../../core/types.js';
import type { FunctionDefinition, Operand, Session, ShortcutTemplate, Signature } from '../definition.js';
import { checkLength, fitsInDuckDB } from './lengths.js';

const TEXT_TYPES = ['string', 'clob'] as const;

/** Literals up to this length add little to a value, however often the statement adds them. */
const SHORT_LITERAL = 256;

const slotsOf = (operands: readonly Operand[]): string[] => operands.map((_, index) => `{${index}}`);

function join(name: string, values: readonly Value[], separator: string, { limits }: Session): string {
  const texts = values.filter((value) => value !== null) as string[];
  const length = texts.reduce((sum, text) => sum + separator.length + text.length, -separator.length);
  checkLength(limits, 'documentBytes', name, length);
  return texts.join(separator);
}

/** Whether the result is one value and some short literals, and so cannot double from one step to the next. */
function staysShort(operands: readonly Operand[]): boolean {
  const isShort = ({ constant }: Operand): boolean =>
    constant !== undefined && String(constant).length <= SHORT_LITERAL;
  return operands.filter((operand) => !isShort(operand)).length <= 1;
}

/** The guard is on an operand: the engine computes a constant call even in a branch that is never taken. */
const concatShortcut: ShortcutTemplate = (operands, limits) => {
  const slots = slotsOf(operands);
  return [`CASE WHEN ${fitsInDuckDB(slots, limits)} THEN {0} END`, ...slots.slice(1)].join(' || ');
};

const concatSql = (operands: readonly Operand[]): string => slotsOf(operands).join(' || ');

const concat = (type: 'string' | 'clob'): Signature => ({
  parameters: [type, type, type],
  variadic: true,
  returns: type,
  duckdb: (operands) => (staysShort(operands) ? concatSql(operands) : undefined),
  spark: concatSql,
  shortcuts: { duckdb: concatShortcut },
  evaluate: (values, session) => join('CONCAT', values, '', session),
});

const concat2 = (type: 'string' | 'clob'): Signature => ({
  parameters: [type, type],
  returns: type,
  acceptsNull: true,
  spark: 'coalesce({0} || {1}, {0}, {1})',
  shortcuts: {
    duckdb: (operands, limits) =>
      `CASE WHEN {0} IS NULL THEN {1} WHEN {1} IS NULL THEN {0} ELSE ${concatShortcut(operands, limits)} END`,
  },
  evaluate: (values, session) =>
    values.every((value) => value === null) ? null : join('CONCAT2', values, '', session),
});

const separatedShortcut: ShortcutTemplate = (operands, limits) => {
  const texts = slotsOf(operands).slice(1);
  const fits = fitsInDuckDB(
    texts.flatMap((text) => ['{0}', `coalesce(${text}, '')`]),
    limits,
  );
  return `concat_ws(CASE WHEN ${fits} THEN {0} END, ${texts.join(', ')})`;
};

const concatCall = (slots: readonly string[]): string => `CONCAT(${slots.join(',')})`;

export const JOINING: readonly FunctionDefinition[] = [
  {
    name: 'CONCAT',
    syntax: 'CONCAT(text, text, ...)',
    doc: 'The texts joined; null when any is null. Also written `a || b`.',
    example: { sql: "CONCAT('a', 'b', 'c')", result: 'abc' },
    signatures: TEXT_TYPES.map(concat),
    translations: [
      {
        count: 'many',
        texts: {
          default: (slots) => slots.join('||'),
          SQLSVR: (slots) => slots.join('+'),
          MYSQL: concatCall,
          SPARK: concatCall,
        },
      },
    ],
  },
  {
    name: 'CONCAT2',
    syntax: 'CONCAT2(a, b)',
    doc: 'a and b joined, with a null left out; null only when both are.',
    example: { sql: "CONCAT2(NULL, 'b')", result: 'b' },
    signatures: TEXT_TYPES.map(concat2),
  },
  {
    name: 'CONCAT_WS',
    syntax: 'CONCAT_WS(separator, text, ...)',
    doc: 'The texts that are not null, with separator between them.',
    example: { sql: "CONCAT_WS('-', 'a', NULL, 'b')", result: 'a-b' },
    signatures: [
      {
        parameters: ['string', 'string', 'string'],
        variadic: true,
        returns: 'string',
        acceptsNull: true,
        spark: 'concat_ws({*})',
        shortcuts: { duckdb: separatedShortcut },
        evaluate: ([separator, ...texts], session) =>
          typeof separator === 'string' ? join('CONCAT_WS', texts, separator, session) : null,
      },
    ],
  },
];
