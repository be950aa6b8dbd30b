import type { FunctionDefinition, Translation } from '../definition.js';
import { bothEngines, failSql, sameEverywhere, signature, type Templates } from '../signature.js';

/** True of NaN too, which both engines put above every number. */
const isInfinite = (sql: string): string => `abs(${sql}) > 1.7976931348623157e308`;

/** As in Teiid, a function that would give NaN or an infinity fails. */
export function finite(name: string, sql: string, input = '{0}'): Templates {
  const failure = `error('${name} has no finite result for ' || ${input} || '.')`;
  return bothEngines(`CASE WHEN ${isInfinite(sql)} THEN ${failure} ELSE ${sql} END`);
}

const within = (rule: string, outside: string, sql: string): Templates =>
  bothEngines(`CASE WHEN ${outside} OR ${isInfinite('{0}')} THEN ${failSql(rule, '{0}')} ELSE ${sql} END`);

function ofOneNumber(
  name: string,
  doc: string,
  [argument, result]: readonly [string, string | RegExp],
  templates: Templates,
  translations?: readonly Translation[],
): FunctionDefinition {
  return {
    name,
    syntax: `${name}(x)`,
    doc,
    example: { sql: `${name}(${argument})`, result },
    signatures: [signature(['double'], 'double', templates)],
    translations,
  };
}

const trigonometric = (name: string, word: string, example: readonly [string, string]): FunctionDefinition =>
  ofOneNumber(
    name,
    `The ${word} of x radians.`,
    example,
    finite(name, `${name.toLowerCase()}({0})`),
    sameEverywhere(1),
  );

function inverse(name: string, word: string, example: readonly [string, string]): FunctionDefinition {
  const templates = within(`${name} takes a number from -1 to 1`, 'abs({0}) > 1', `${name.toLowerCase()}({0})`);
  return ofOneNumber(name, `The angle in radians whose ${word} is x.`, example, templates, sameEverywhere(1));
}

/** Spark's own function gives a long, which cannot hold every double. From 2^52 up, each is whole already. */
const wholeNumber = (name: string): Templates => ({
  duckdb: `${name}({0})`,
  spark: `CASE WHEN abs({0}) >= 4503599627370496e0 THEN {0} ELSE CAST(${name}({0}) AS DOUBLE) END`,
});

const LOGARITHM_TO_BASE =
  `CASE WHEN {0} <= 0 OR {0} = 1 OR {1} <= 0 OR ${isInfinite('{0} * {1}')} ` +
  `THEN ${failSql('LOG takes a number above 0, and a base above 0 other than 1')} ELSE log10({1}) / log10({0}) END`;

const numberTest = (name: string, doc: string, result: string, sql: string): FunctionDefinition => ({
  name,
  aliases: [name.replace('IS', 'IS_')],
  syntax: `${name}(x)`,
  doc,
  example: { sql: `${name}(CAST('NaN' AS double))`, result },
  signatures: [signature(['double'], 'boolean', bothEngines(`CASE WHEN {0} IS NOT NULL THEN ${sql} END`))],
});

export const REAL_FUNCTIONS: readonly FunctionDefinition[] = [
  {
    ...ofOneNumber('CEILING', 'The least whole number that is not below x.', ['-1.2', '-1.0'], wholeNumber('ceil')),
    aliases: ['CEIL'],
    translations: [{ name: 'CEIL', count: 1, texts: { SQLSVR: 'CEILING(?1)', TERADATA: 'CEILING(?1)' } }],
  },
  ofOneNumber(
    'FLOOR',
    'The greatest whole number that is not above x.',
    ['-1.2', '-2.0'],
    wholeNumber('floor'),
    sameEverywhere(1),
  ),
  ofOneNumber(
    'SQRT',
    'The square root of x.',
    ['2.25', '1.5'],
    within('SQRT takes a number of 0 or more', '{0} < 0', 'sqrt({0})'),
    sameEverywhere(1),
  ),
  ofOneNumber('EXP', 'e to the power x.', ['0', '1.0'], finite('EXP', 'exp({0})'), sameEverywhere(1)),
  {
    name: 'LOG',
    example: { sql: 'LOG(1)', result: '0.0' },
    syntax: 'LOG([base,] x)',
    doc: 'The natural logarithm of x, or that to a base.',
    aliases: ['LN'],
    signatures: [
      signature(['double'], 'double', within('LOG takes a number above 0', '{0} <= 0', 'ln({0})')),
      signature(['double', 'double'], 'double', bothEngines(LOGARITHM_TO_BASE)),
    ],
    translations: [{ name: 'LN', count: 1, texts: { SQLSVR: 'LOG(?1)' } }],
  },
  ofOneNumber(
    'LOG10',
    'The logarithm of x to base 10.',
    ['1000', '3.0'],
    within('LOG10 takes a number above 0', '{0} <= 0', 'log10({0})'),
    [{ count: 1, texts: { ORACLE: 'LOG(10,?1)', TERADATA: 'LOG(?1)', POSTGRES: 'LOG(?1)' } }],
  ),
  ofOneNumber(
    'LOG2',
    'The logarithm of x to base 2.',
    ['8', '3.0'],
    within('LOG2 takes a number above 0', '{0} <= 0', 'log2({0})'),
  ),
  ofOneNumber('CBRT', 'The cube root of x.', ['8', '2.0'], finite('CBRT', 'cbrt({0})')),
  {
    name: 'POW',
    syntax: 'POW(x, y)',
    doc: 'x to the power y, as a double.',
    example: { sql: 'POW(2, -1)', result: '0.5' },
    signatures: [signature(['double', 'double'], 'double', finite('POW', 'power({0}, {1})', "{0} || ' and ' || {1}"))],
  },
  numberTest('ISNAN', 'Whether x is NaN.', 'true', 'isnan({0})'),
  numberTest('ISFINITE', 'Whether x is neither NaN nor an infinity.', 'false', `NOT ${isInfinite('{0}')}`),
  trigonometric('SIN', 'sine', ['PI() / 2', '1.0']),
  trigonometric('COS', 'cosine', ['0', '1.0']),
  trigonometric('TAN', 'tangent', ['0', '0.0']),
  ofOneNumber(
    'COT',
    'The cotangent of x radians.',
    ['1', /^0\.64209261593433/],
    within('COT takes a number other than 0', '{0} = 0', '1 / tan({0})'),
  ),
  inverse('ASIN', 'sine', ['1', '1.5707963267948966']),
  inverse('ACOS', 'cosine', ['1', '0.0']),
  ofOneNumber(
    'ATAN',
    'The angle in radians whose tangent is x.',
    ['1', '0.7853981633974483'],
    finite('ATAN', 'atan({0})'),
    sameEverywhere(1),
  ),
  {
    name: 'ATAN2',
    syntax: 'ATAN2(y, x)',
    doc: 'The angle in radians from the x axis to the point (x, y).',
    example: { sql: 'ATAN2(1, 0)', result: '1.5707963267948966' },
    signatures: [signature(['double', 'double'], 'double', bothEngines('atan2({0}, {1})'))],
    // DB2 and Teradata take x first.
    translations: [{ count: 2, texts: { SQLSVR: 'ATN2(?1,?2)', DB2: 'ATAN2(?2,?1)', TERADATA: 'ATAN2(?2,?1)' } }],
  },
  ofOneNumber('DEGREES', 'x radians in degrees.', ['PI()', '180.0'], finite('DEGREES', '{0} * 57.29577951308232e0')),
  ofOneNumber(
    'RADIANS',
    'x degrees in radians.',
    ['180', '3.141592653589793'],
    finite('RADIANS', '{0} * 1.7453292519943295e-2'),
  ),
  {
    name: 'PI',
    syntax: 'PI()',
    doc: 'The number π.',
    example: { sql: 'PI()', result: '3.141592653589793' },
    signatures: [signature([], 'double', bothEngines('pi()'))],
  },
];
