import type { DialectTexts, FunctionDefinition, Translation } from '../definition.js';
import { bothEngines, signature, type Templates } from '../signature.js';

/** The standard's EXTRACT for the databases that lack a function of the field's name. */
function extracted(field: string): DialectTexts {
  const text = `EXTRACT(${field} FROM ?1)`;
  return { ORACLE: text, TERADATA: text, POSTGRES: text };
}

function datePart(
  name: string,
  doc: string,
  result: string,
  templates: Templates,
  translations?: readonly Translation[],
): FunctionDefinition {
  const returns = name.endsWith('NAME') ? 'string' : 'integer';
  return {
    name,
    syntax: `${name}(date)`,
    doc,
    example: { sql: `${name}({d '2024-02-29'})`, result },
    signatures: [signature(['date'], returns, templates), signature(['timestamp'], returns, templates)],
    translations,
  };
}

/** `start` is where the field stands in the `HH:mm:ss` text that Spark holds a time as. */
function timePart(name: string, doc: string, result: string, start: number, texts: DialectTexts): FunctionDefinition {
  const templates = bothEngines(`${name.toLowerCase()}({0})`);
  return {
    name,
    syntax: `${name}(time)`,
    doc,
    example: { sql: `${name}({t '23:05:09'})`, result },
    signatures: [
      signature(['time'], 'integer', { ...templates, spark: `CAST(substr({0}, ${start}, 2) AS INT)` }),
      signature(['timestamp'], 'integer', templates),
    ],
    translations: [
      {
        count: 1,
        texts: {
          ...extracted(name),
          // Oracle's EXTRACT takes no time field from a DATE.
          ORACLE: `EXTRACT(${name} FROM CAST(?1 AS TIMESTAMP))`,
          ...texts,
        },
      },
    ],
  };
}

const DAY_OF_WEEK: Templates = { duckdb: 'dayofweek({0}) + 1', spark: 'dayofweek({0})' };

export const DATE_PARTS: readonly FunctionDefinition[] = [
  datePart(
    'YEAR',
    'The year. Each of these parts is also written `EXTRACT(YEAR FROM date)`.',
    '2024',
    bothEngines('year({0})'),
    [{ count: 1, texts: extracted('YEAR') }],
  ),
  datePart('QUARTER', 'The quarter, from 1 to 4.', '1', bothEngines('quarter({0})'), [
    {
      count: 1,
      texts: {
        ORACLE: "TO_NUMBER(TO_CHAR(?1,'Q'))",
        SQLSVR: 'DATEPART(QQ,?1)',
        TERADATA: 'TD_QUARTER_OF_YEAR(?1)',
        POSTGRES: 'EXTRACT(QUARTER FROM ?1)',
      },
    },
  ]),
  datePart('MONTH', 'The month, from 1 to 12.', '2', bothEngines('month({0})'), [
    { count: 1, texts: extracted('MONTH') },
  ]),
  datePart('MONTHNAME', "The month's English name.", 'February', {
    duckdb: 'monthname({0})',
    spark: "date_format({0}, 'MMMM')",
  }),
  {
    ...datePart(
      'WEEK',
      'The ISO 8601 week, from 1 to 53: weeks start on Monday, and week 1 holds January 4.',
      '9',
      bothEngines('weekofyear({0})'),
    ),
    aliases: ['WEEKOFYEAR', 'WEEK_OF_YEAR'],
    translations: [
      {
        name: 'WEEKOFYEAR',
        count: 1,
        texts: {
          ORACLE: "TO_NUMBER(TO_CHAR(?1,'WW'))",
          SQLSVR: 'DATEPART(WW,?1)',
          DB2: 'WEEK(?1)',
          MYSQL: 'WEEK(?1)',
          HSQL: 'WEEK(?1)',
          TERADATA: 'TD_WEEK_OF_YEAR(?1)',
          POSTGRES: 'EXTRACT(WEEK FROM ?1)',
        },
      },
    ],
  },
  datePart('DAYOFYEAR', 'The day of the year, from 1 to 366.', '60', bothEngines('dayofyear({0})'), [
    {
      count: 1,
      texts: {
        ORACLE: "TO_NUMBER(TO_CHAR(?1,'DDD'))",
        SQLSVR: 'DATEPART(DY,?1)',
        TERADATA: 'TD_DAY_OF_YEAR(?1)',
        POSTGRES: 'EXTRACT(DOY FROM ?1)',
      },
    },
  ]),
  {
    ...datePart('DAYOFMONTH', 'The day of the month, from 1 to 31.', '29', bothEngines('day({0})')),
    aliases: ['DAY', 'DAY_OF_MONTH'],
    translations: [{ name: 'DAY', count: 1, texts: extracted('DAY') }],
  },
  datePart('DAYOFWEEK', 'The day of the week, from 1 for Sunday to 7.', '5', DAY_OF_WEEK, [
    {
      count: 1,
      texts: {
        // Counted so that neither Oracle's territory nor SQL Server's DATEFIRST changes the answer.
        ORACLE: "MOD(TO_NUMBER(TO_CHAR(?1,'J'))+1,7)+1",
        SQLSVR: '(DATEPART(DW,?1)+@@DATEFIRST-1)%7+1',
        TERADATA: 'TD_DAY_OF_WEEK(?1)',
        POSTGRES: 'EXTRACT(DOW FROM ?1)+1',
        DUCKDB: 'DAYOFWEEK(?1)+1',
      },
    },
  ]),
  datePart('DAYNAME', "The weekday's English name.", 'Thursday', {
    duckdb: 'dayname({0})',
    spark: "date_format({0}, 'EEEE')",
  }),
  {
    ...datePart('ISODOW', 'The ISO 8601 day of the week, from 1 for Monday to 7.', '4', {
      duckdb: 'isodow({0})',
      spark: 'weekday({0}) + 1',
    }),
    aliases: ['DAY_OF_WEEK'],
  },
  {
    ...datePart('ISOYEAR', 'The year of the ISO 8601 week.', '2024', {
      duckdb: 'isoyear({0})',
      spark: 'extract(YEAROFWEEK FROM {0})',
    }),
    aliases: ['YEAR_OF_WEEK'],
  },
  {
    name: 'DATE_PART',
    aliases: ['DATEPART'],
    syntax: "DATE_PART('part', moment) or EXTRACT(part FROM moment)",
    doc: "A part by its name: year, quarter, month, week, day, doy, dow, isodow, isoyear, decade, century, hour, minute, second, millisecond, microsecond (both with the seconds) or epoch. `DATE_PART('dow', ...)` is 0 for Sunday, but `EXTRACT(DOW FROM ...)` is 1, as in Teiid.",
    example: { sql: "DATE_PART('month', {d '2024-02-29'})", result: '2' },
    signatures: [],
  },
  timePart('HOUR', 'The hour, from 0 to 23.', '23', 1, { SQLSVR: 'DATEPART(HH,?1)' }),
  timePart('MINUTE', 'The minute, from 0 to 59.', '5', 4, { SQLSVR: 'DATEPART(MI,?1)' }),
  timePart('SECOND', 'The whole seconds, from 0 to 59.', '9', 7, {
    ORACLE: "TO_NUMBER(TO_CHAR(?1,'SS'))",
    SQLSVR: 'DATEPART(SS,?1)',
    HSQL: 'FLOOR(SECOND(?1))',
    TERADATA: 'FLOOR(EXTRACT(SECOND FROM ?1))',
    POSTGRES: 'FLOOR(EXTRACT(SECOND FROM ?1))',
  }),
];
