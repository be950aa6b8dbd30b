import { MAX_DIGITS, decimalText, parseDecimal, rescale, sizeOf } from '../core/decimal.js';
import { S3RowsError, quoted } from '../core/errors.js';
import type { ScalarType, Value } from '../core/types.js';
import { floatingText, parseValue } from '../core/value-text.js';
import type { FunctionDefinition } from './definition.js';
import { bothEngines, fail, signature } from './signature.js';

function misfit(name: string, text: string, wanted: string): never {
  throw new S3RowsError('invalid_value', `${name} cannot convert ${quoted(text)} to ${wanted}.`, { value: text });
}

const read = (name: string, text: string, type: ScalarType): Value =>
  parseValue(text, type) ?? misfit(name, text, type);

function toInteger([value]: readonly [string | number]): Value {
  const decimal = parseDecimal(String(value)) ?? misfit('INT', String(value), 'integer');
  return read('INT', decimalText(rescale(decimal, 0, 'down')), 'integer');
}

function toDecimal([value, precision, scale]: readonly [string | number, number, number]): string {
  const type = `DECIMAL(${precision}, ${scale})`;
  if (scale < 0 || scale > precision || precision > MAX_DIGITS)
    fail(`${type} needs 0 <= scale <= precision <= ${MAX_DIGITS}.`);
  const text = decimalText(
    rescale(parseDecimal(String(value)) ?? misfit('DECIMAL', String(value), type), scale, 'half-up'),
  );
  return sizeOf(text).precision <= precision ? text : misfit('DECIMAL', String(value), type);
}

const NUMBER_SOURCES = ['bigdecimal', 'double', 'string'] as const;
const ORACLE_MOMENT = "'YYYY-MM-DD HH24:MI:SS'";

export const CONVERSION: readonly FunctionDefinition[] = [
  {
    name: 'CAST',
    aliases: ['CONVERT'],
    syntax: 'CAST(x AS type) or CONVERT(x, type)',
    doc: 'x as another type. A value that the type cannot hold is an error.',
    example: { sql: "CAST('12' AS integer)", result: '12' },
    signatures: [],
    translations: [{ count: 2, texts: { default: 'CAST(?1 AS ?2)' } }],
  },
  {
    name: 'TRY_CAST',
    syntax: 'TRY_CAST(x AS type)',
    doc: 'As CAST, but null for a value that the type cannot hold. Also written `TRY(CAST(x AS type))`.',
    example: { sql: "TRY_CAST('n/a' AS integer)", result: null },
    signatures: [],
  },
  {
    name: 'TYPEOF',
    syntax: 'TYPEOF(x)',
    doc: "The name of x's type.",
    example: { sql: 'TYPEOF(1.5)', result: 'bigdecimal' },
    signatures: [],
  },
  {
    name: 'INT',
    syntax: 'INT(x)',
    doc: 'A number or its text as an integer, without its fraction.',
    example: { sql: "INT('-2.7')", result: '-2' },
    signatures: NUMBER_SOURCES.map((type) => signature([type], 'integer', { evaluate: toInteger })),
    translations: [
      {
        count: 1,
        // Most databases round in a cast to an integer.
        texts: {
          default: 'CAST(TRUNC(CAST(?1 AS DECIMAL(31,15)),0) AS INTEGER)',
          ORACLE: 'TRUNC(TO_NUMBER(?1))',
          SQLSVR: 'CAST(CAST(?1 AS FLOAT) AS INT)',
          MYSQL: 'CAST(TRUNCATE(?1,0) AS SIGNED)',
          POSTGRES: 'CAST(TRUNC(CAST(?1 AS NUMERIC)) AS INTEGER)',
          SPARK: 'CAST(CAST(?1 AS DOUBLE) AS INT)',
        },
      },
    ],
  },
  {
    name: 'DECIMAL',
    syntax: 'DECIMAL(x, precision, scale)',
    doc: 'A number or its text as a bigdecimal of at most precision digits, rounded to scale places.',
    example: { sql: "DECIMAL('1.005', 5, 2)", result: '1.01' },
    signatures: NUMBER_SOURCES.map((type) =>
      signature([type, 'integer', 'integer'], 'bigdecimal', { evaluate: toDecimal }),
    ),
    translations: [
      {
        count: 3,
        texts: {
          default: 'CAST(?1 AS DECIMAL(?2,?3))',
          DB2: 'CAST(CAST(?1 AS DECFLOAT) AS DECIMAL(?2,?3))',
          HSQL: 'CAST(ROUND(CAST(?1 AS DECIMAL(80,40)),?3) AS DECIMAL(?2,?3))',
        },
      },
    ],
  },
  {
    name: 'NUMTOCHAR',
    syntax: 'NUMTOCHAR(x)',
    doc: 'A number as text.',
    example: { sql: 'NUMTOCHAR(1.50)', result: '1.50' },
    signatures: [
      signature(['long'], 'string', bothEngines('CAST({0} AS STRING)')),
      signature(['bigdecimal'], 'string', { evaluate: ([digits]) => digits }),
      signature(['double'], 'string', { evaluate: ([value]) => floatingText(value) }),
    ],
    translations: [
      {
        count: 1,
        texts: {
          default: 'CAST(?1 AS VARCHAR(64))',
          ORACLE: 'TO_CHAR(?1)',
          MYSQL: 'CAST(?1 AS CHAR)',
          TERADATA: 'TO_CHAR(?1)',
          SPARK: 'CAST(?1 AS STRING)',
        },
      },
    ],
  },
  {
    name: 'DATE',
    syntax: 'DATE(text)',
    doc: 'The date that `yyyy-MM-dd` text spells, or the date of a timestamp.',
    example: { sql: "DATE('2024-02-29')", result: '2024-02-29' },
    signatures: [
      signature(['string'], 'date', { evaluate: ([text]) => read('DATE', text, 'date') }),
      signature(['timestamp'], 'date', bothEngines('CAST({0} AS DATE)')),
    ],
    translations: [
      {
        count: 1,
        texts: {
          default: 'CAST(?1 AS DATE)',
          ORACLE: "TO_DATE(?1,'YYYY-MM-DD')",
          TERADATA: "CAST(?1 AS DATE FORMAT 'YYYY-MM-DD')",
        },
      },
    ],
  },
  {
    name: 'TIMESTAMP',
    syntax: 'TIMESTAMP(text)',
    doc: 'The timestamp that `yyyy-MM-dd HH:mm:ss` text spells.',
    example: { sql: "TIMESTAMP('2024-02-29 10:30:00')", result: '2024-02-29 10:30:00.0' },
    signatures: [signature(['string'], 'timestamp', { evaluate: ([text]) => read('TIMESTAMP', text, 'timestamp') })],
    translations: [
      {
        count: 1,
        texts: {
          default: 'CAST(?1 AS TIMESTAMP)',
          ORACLE: `TO_TIMESTAMP(?1,${ORACLE_MOMENT})`,
          SQLSVR: 'CAST(?1 AS DATETIME2)',
          MYSQL: 'CAST(?1 AS DATETIME)',
        },
      },
    ],
  },
  {
    name: 'DATETOCHAR',
    syntax: 'DATETOCHAR(timestamp)',
    doc: 'A date or timestamp as `yyyy-MM-dd HH:mm:ss` text.',
    example: { sql: "DATETOCHAR({d '2024-02-29'})", result: '2024-02-29 00:00:00' },
    signatures: [
      signature(['timestamp'], 'string', {
        duckdb: "strftime({0}, '%Y-%m-%d %H:%M:%S')",
        spark: "date_format({0}, 'yyyy-MM-dd HH:mm:ss')",
      }),
    ],
    translations: [
      {
        count: 1,
        texts: {
          default: `TO_CHAR(?1,${ORACLE_MOMENT})`,
          SQLSVR: 'CONVERT(VARCHAR(19),CAST(?1 AS DATETIME2),120)',
          MYSQL: "DATE_FORMAT(?1,'%Y-%m-%d %H:%i:%s')",
          DUCKDB: "STRFTIME(?1,'%Y-%m-%d %H:%M:%S')",
          SPARK: "DATE_FORMAT(?1,'yyyy-MM-dd HH:mm:ss')",
        },
      },
    ],
  },
];
