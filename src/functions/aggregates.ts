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

const also = (aliases: string, definition: FunctionDefinition): FunctionDefinition => ({
  ...definition,
  aliases: aliases.split(' '),
});

export const AGGREGATES: readonly FunctionDefinition[] = [
  aggregate('COUNT(* | [DISTINCT] x)', 'The number of rows, or of values that are not null.', 'COUNT(*)', '2'),
  also('COUNTIF', aggregate('COUNT_IF(test)', 'The number of rows for which the test holds.', 'COUNT_IF(n > 1)', '1')),
  also(
    'APPROX_DISTINCT',
    aggregate('APPROX_COUNT_DISTINCT(x)', 'The exact number of distinct values.', 'APPROX_COUNT_DISTINCT(n)', '2'),
  ),
  aggregate('SUM([DISTINCT] x)', 'The sum.', 'SUM(n)', '4'),
  also('MEAN', aggregate('AVG([DISTINCT] x)', 'The mean.', 'AVG(n) = 2', 'true')),
  aggregate('MIN(x)', 'The least value.', 'MIN(n)', '1'),
  aggregate('MAX(x)', 'The greatest value.', 'MAX(n)', '3'),
  also(
    'ARG_MIN ARGMIN',
    aggregate(
      'MIN_BY(x, key)',
      'x in the row with the least key. Rows where either is null are passed over.',
      'MIN_BY(-n, n)',
      '-1',
    ),
  ),
  also(
    'ARG_MAX ARGMAX',
    aggregate(
      'MAX_BY(x, key)',
      'x in the row with the greatest key. Rows where either is null are passed over.',
      'MAX_BY(-n, n)',
      '-3',
    ),
  ),
  also('ARBITRARY', aggregate('ANY_VALUE(x [ORDER BY ...])', 'The first value that is not null.', 'ANY_VALUE(n)', '1')),
  aggregate('FIRST(x [ORDER BY ...])', 'The first value, even if it is null.', 'FIRST(n)', '1'),
  aggregate('LAST(x [ORDER BY ...])', 'The last value, even if it is null.', 'LAST(n)', '3'),
  aggregate('MODE(x)', 'The most frequent value; of several, the first.', 'MODE(n)', '1'),
  aggregate(
    'MEDIAN(x)',
    'The middle value. Of numbers and dates, it is the mean of the middle two.',
    'MEDIAN(n)',
    '2.0',
  ),
  also(
    'QUANTILE_CONT PERCENTILE',
    aggregate(
      'PERCENTILE_CONT(x, fraction)',
      'The percentile, between two values if need be. Also written PERCENTILE_CONT(fraction) WITHIN GROUP (ORDER BY x). An array of fractions gives an array.',
      'PERCENTILE_CONT(n, 0.25)',
      '1.5',
    ),
  ),
  also(
    'QUANTILE_DISC QUANTILE APPROX_PERCENTILE APPROX_QUANTILE',
    aggregate(
      'PERCENTILE_DISC(x, fraction)',
      'The least value that this fraction of the values does not pass. It is written as PERCENTILE_CONT is, and is exact.',
      'PERCENTILE_DISC(n, 0.25)',
      '1',
    ),
  ),
  aggregate('BIT_AND(x)', 'The bits that every value has.', 'BIT_AND(n)', '1'),
  aggregate('BIT_OR(x)', 'The bits that any value has.', 'BIT_OR(n)', '3'),
  aggregate('BIT_XOR(x)', 'The bits that an odd number of values have.', 'BIT_XOR(n)', '2'),
  also('BOOL_AND', aggregate('EVERY(test)', 'Whether the test holds for every row.', 'EVERY(n > 1)', 'false')),
  also('ANY BOOL_OR', aggregate('SOME(test)', 'Whether the test holds for any row.', 'SOME(n > 1)', 'true')),
  aggregate('VAR_POP(x)', 'The variance of a population.', 'VAR_POP(n)', '1.0'),
  also('VARIANCE', aggregate('VAR_SAMP(x)', 'The variance of a sample.', 'VAR_SAMP(n)', '2.0')),
  aggregate('STDDEV_POP(x)', 'The standard deviation of a population.', 'STDDEV_POP(n)', '1.0'),
  also(
    'STDDEV',
    aggregate('STDDEV_SAMP(x)', 'The standard deviation of a sample.', 'STDDEV_SAMP(n)', '1.4142135623730951'),
  ),
  aggregate('CORR(y, x)', 'The correlation; null when either does not vary.', 'ROUND(CORR(n, -n), 6)', '-1.0'),
  aggregate('COVAR_POP(y, x)', 'The covariance of a population.', 'COVAR_POP(n, n)', '1.0'),
  aggregate('COVAR_SAMP(y, x)', 'The covariance of a sample.', 'COVAR_SAMP(n, n)', '2.0'),
  aggregate('REGR_SLOPE(y, x)', 'The slope of the line of least squares.', 'REGR_SLOPE(2 * n + 1, n)', '2.0'),
  aggregate('REGR_INTERCEPT(y, x)', "That line's y where x is 0.", 'REGR_INTERCEPT(2 * n + 1, n)', '1.0'),
  aggregate(
    'REGR_R2(y, x)',
    'The share of the variance of y that the line explains.',
    'ROUND(REGR_R2(n, n), 6)',
    '1.0',
  ),
  also(
    'GROUP_CONCAT LISTAGG',
    aggregate(
      'STRING_AGG(text [, delimiter] [ORDER BY ...])',
      'The texts joined. The delimiter is a comma unless given, and for LISTAGG nothing.',
      "STRING_AGG(CAST(n AS string), '+' ORDER BY n)",
      '1+3',
    ),
  ),
  also(
    'LIST',
    aggregate('ARRAY_AGG(x [ORDER BY ...])', 'The values as an array.', 'ARRAY_GET(ARRAY_AGG(n ORDER BY n), 2)', '3'),
  ),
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
  also(
    'JSONB_AGG JSON_GROUP_ARRAY',
    aggregate('JSON_AGG(x [ORDER BY ...])', 'The same, with the nulls.', 'JSON_AGG(NULLIF(n, 3))', '[1,null]'),
  ),
  also(
    'GROUPING_ID',
    entry(
      'GROUPING(key, ...)',
      'A bit for each key, which is 1 in a row that is a total over it. The last key has the lowest bit.',
      `(SELECT GROUPING(n) FROM ${ROWS} GROUP BY ROLLUP(n) HAVING n IS NULL)`,
      '1',
    ),
  ),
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
