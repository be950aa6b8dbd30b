// The reference's entries for the aggregate and window functions, whose meaning is the binder's.
import type { FunctionDefinition } from './definition.js';

const ROWS = '(SELECT 1 AS n UNION ALL SELECT 3) t';

function entry(syntax: string, doc: string, sql: string, result: string | null): FunctionDefinition {
  return { name: syntax.slice(0, syntax.indexOf('(')), syntax, doc, example: { sql, result }, signatures: [] };
}

const aggregate = (syntax: string, doc: string, call: string, result: string): FunctionDefinition =>
  entry(syntax, doc, `(SELECT ${call} FROM ${ROWS})`, result);

/** The example shows what the first of two rows gets. */
const overWindow = (syntax: string, doc: string, call: string, result: string | null, frame = ''): FunctionDefinition =>
  entry(syntax, doc, `(SELECT ${call} OVER (ORDER BY n${frame}) FROM ${ROWS} ORDER BY n LIMIT 1)`, result);

const TO_THE_END = ' ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING';

export const AGGREGATES: readonly FunctionDefinition[] = [
  aggregate('COUNT(* | [DISTINCT] x)', 'The number of rows, or of values that are not null.', 'COUNT(*)', '2'),
  aggregate('SUM([DISTINCT] x)', 'The sum.', 'SUM(n)', '4'),
  aggregate('AVG([DISTINCT] x)', 'The mean.', 'AVG(n) = 2', 'true'),
  aggregate('MIN(x)', 'The least value.', 'MIN(n)', '1'),
  aggregate('MAX(x)', 'The greatest value.', 'MAX(n)', '3'),
  aggregate('EVERY(test)', 'Whether the test holds for every row.', 'EVERY(n > 1)', 'false'),
  { ...aggregate('SOME(test)', 'Whether the test holds for any row.', 'SOME(n > 1)', 'true'), aliases: ['ANY'] },
  aggregate('VAR_POP(x)', 'The variance of a population.', 'VAR_POP(n)', '1.0'),
  aggregate('VAR_SAMP(x)', 'The variance of a sample.', 'VAR_SAMP(n)', '2.0'),
  aggregate('STDDEV_POP(x)', 'The standard deviation of a population.', 'STDDEV_POP(n)', '1.0'),
  aggregate('STDDEV_SAMP(x)', 'The standard deviation of a sample.', 'STDDEV_SAMP(n)', '1.4142135623730951'),
  aggregate(
    'STRING_AGG(text, delimiter [ORDER BY ...])',
    'The texts joined.',
    "STRING_AGG(CAST(n AS string), '+' ORDER BY n)",
    '1+3',
  ),
  aggregate('ARRAY_AGG(x [ORDER BY ...])', 'The values as an array.', 'ARRAY_GET(ARRAY_AGG(n ORDER BY n), 2)', '3'),
  aggregate(
    'TEXTAGG([FOR] x [AS name], ... [DELIMITER c] [QUOTE c | NO QUOTE] [HEADER] [ENCODING name] [ORDER BY ...])',
    'The rows as the bytes of a CSV file.',
    "TO_CHARS(TEXTAGG(n HEADER ORDER BY n), 'UTF-8')",
    '"n"\n"1"\n"3"\n',
  ),
  aggregate(
    'XMLAGG(xml [ORDER BY ...])',
    'The XML values joined.',
    'XMLAGG(XMLFOREST(n) ORDER BY n)',
    '<n>1</n><n>3</n>',
  ),
  aggregate('JSONARRAY_AGG(x [ORDER BY ...])', 'The values as a JSON array.', 'JSONARRAY_AGG(n ORDER BY n)', '[1,3]'),
];

export const WINDOWS: readonly FunctionDefinition[] = [
  overWindow('ROW_NUMBER() OVER (...)', "The row's number in its partition, from 1.", 'ROW_NUMBER()', '1'),
  overWindow('RANK() OVER (...)', 'The rank, with gaps after ties.', 'RANK()', '1'),
  overWindow('DENSE_RANK() OVER (...)', 'The rank, without gaps.', 'DENSE_RANK()', '1'),
  overWindow('PERCENT_RANK() OVER (...)', '(rank - 1) / (rows - 1).', 'PERCENT_RANK()', '0.0'),
  overWindow(
    'CUME_DIST() OVER (...)',
    'The share of rows that come before this one or tie with it.',
    'CUME_DIST()',
    '0.5',
  ),
  overWindow('NTILE(count) OVER (...)', "The row's group, of count groups of equal size.", 'NTILE(2)', '1'),
  overWindow('LEAD(x [, offset [, default]]) OVER (...)', 'x in a later row.', 'LEAD(n)', '3'),
  overWindow('LAG(x [, offset [, default]]) OVER (...)', 'x in an earlier row.', 'LAG(n)', null),
  overWindow('FIRST_VALUE(x) OVER (...)', "x in the frame's first row.", 'FIRST_VALUE(n)', '1'),
  overWindow('LAST_VALUE(x) OVER (...)', "x in the frame's last row.", 'LAST_VALUE(n)', '3', TO_THE_END),
  overWindow('NTH_VALUE(x, n) OVER (...)', "x in the frame's nth row.", 'NTH_VALUE(n, 2)', '3', TO_THE_END),
];
