import { decimalText, parseDecimal, rescale, type Decimal } from '../../core/decimal.js';
import { S3RowsError, quoted } from '../../core/errors.js';
import { compileNumberPattern } from '../../core/patterns/number-pattern.js';
import { isIntegral, type Value } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import type { FunctionDefinition } from '../definition.js';
import { signature } from '../signature.js';

type NumberType = keyof typeof EXAMPLES;

/** For each type: a number, a pattern and their text. */
const EXAMPLES = {
  integer: ['1234567', '#,##0', '1,234,567'],
  long: ['1234', '0.###E0', '1.234E3'],
  float: ['0.25', '0%', '25%'],
  double: ['-1025.3', '$#,##0.00;($#,##0.00)', '($1,025.30)'],
  biginteger: ['42', '00000', '00042'],
  bigdecimal: ['1234.50', '#,##0.00', '1,234.50'],
} as const;

const TYPES = Object.keys(EXAMPLES) as NumberType[];

function formattable(value: string | number | bigint, type: NumberType): Decimal | number {
  if (type === 'float') return Math.fround(Number(value));
  return typeof value === 'number' ? value : parseDecimal(String(value))!;
}

function parse(text: string, pattern: string, type: NumberType): Value {
  const name = `PARSE${type.toUpperCase()}`;
  const decimal = compileNumberPattern(pattern).parse(text);
  if (!decimal) {
    const message = `${name} cannot read ${quoted(text)} with the pattern ${quoted(pattern)}.`;
    throw new S3RowsError('invalid_value', message, { value: text });
  }
  const value = parseValue(decimalText(isIntegral(type) ? rescale(decimal, 0, 'down') : decimal), type);
  if (value !== undefined) return value;
  throw new S3RowsError('numeric_overflow', `${name} read ${quoted(text)}, which does not fit ${type}.`, {
    value: text,
  });
}

function formatFunction(type: NumberType): FunctionDefinition {
  const name = `FORMAT${type.toUpperCase()}`;
  const [number, pattern, text] = EXAMPLES[type];
  return {
    name,
    syntax: `${name}(x, pattern)`,
    doc: 'x written by a number pattern.',
    example: { sql: `${name}(${number}, '${pattern}')`, result: text },
    // Teiid takes a literal such as 2534.1 for a float.
    signatures: (type === 'float' ? ([type, 'bigdecimal'] as const) : [type]).map((given) =>
      signature([given, 'string'], 'string', {
        evaluate: ([value, source]) => compileNumberPattern(source).format(formattable(value, type)),
      }),
    ),
  };
}

function parseFunction(type: NumberType): FunctionDefinition {
  const name = `PARSE${type.toUpperCase()}`;
  const [number, pattern, text] = EXAMPLES[type];
  return {
    name,
    syntax: `${name}(text, pattern)`,
    doc: `The ${type} that text spells by a number pattern.${isIntegral(type) ? ' A fraction is dropped.' : ''}`,
    example: { sql: `${name}('${text}', '${pattern}')`, result: number },
    signatures: [signature(['string', 'string'], type, { evaluate: ([input, source]) => parse(input, source, type) })],
  };
}

export const NUMBER_FORMATS: readonly FunctionDefinition[] = [
  ...TYPES.map(formatFunction),
  ...TYPES.map(parseFunction),
];
