import type { DialectTexts, FunctionDefinition, Signature } from '../definition.js';
import { bothEngines, forEachEngine, signature } from '../signature.js';
import { addSql, byUnit, differenceSql, type MomentType, type Unit } from './intervals.js';

type AddedUnit = keyof typeof SQL_SERVER_UNITS;

const SQL_SERVER_UNITS = { YEAR: 'YY', MONTH: 'MM', DAY: 'DD', HOUR: 'HH', MINUTE: 'MI', SECOND: 'SS' } as const;

function addTexts(unit: AddedUnit): DialectTexts {
  const months = unit === 'YEAR' ? '?2*12' : '?2';
  const byMonths = unit === 'YEAR' || unit === 'MONTH';
  const interval = `?1+?2*INTERVAL '1' ${unit}`;
  return {
    default: interval,
    // Oracle's intervals of months fail on a day that the month lacks.
    ORACLE: byMonths ? `ADD_MONTHS(?1,${months})` : `?1+NUMTODSINTERVAL(?2,'${unit}')`,
    SQLSVR: `DATEADD(${SQL_SERVER_UNITS[unit]},?2,?1)`,
    DB2: `?1+?2 ${unit}S`,
    MYSQL: `DATE_ADD(?1,INTERVAL ?2 ${unit})`,
    HSQL: `DATEADD('${unit.toLowerCase()}',?2,?1)`,
    TERADATA: byMonths ? `ADD_MONTHS(?1,${months})` : interval,
  };
}

const adding = (name: string, unit: Unit, type: MomentType, count = '{1}'): Signature =>
  signature(
    [type, 'integer'],
    type,
    forEachEngine((engine) => addSql(engine, name, unit, count, '{0}', type)),
  );

function addFunction(unit: AddedUnit, result: string, other: 'date' | 'time'): FunctionDefinition {
  const name = `ADD${unit}S`;
  return {
    name,
    syntax: `${name}(moment, count)`,
    doc: `moment plus count ${unit.toLowerCase()}s.`,
    example: { sql: `${name}({ts '2024-01-31 10:00:00'}, 1)`, result },
    signatures: [adding(name, unit, other), adding(name, unit, 'timestamp')],
    translations: [{ count: 2, texts: addTexts(unit) }],
  };
}

const plainArithmetic = (operator: string): Signature[] =>
  (['integer', 'long', 'double'] as const).map((type) =>
    signature([type, type], type, bothEngines(`{0} ${operator} {1}`)),
  );

/** The texts for an interval of the units given by argument number. */
function intervalTexts(parts: Partial<Record<AddedUnit, string>>): DialectTexts {
  const terms = Object.entries(parts);
  const sum = terms.map(([unit, slot]) => `${slot}*INTERVAL '1' ${unit}`).join('+');
  // Only some databases have one type for months and days together, and three have no interval values at all.
  const single = terms.length === 1 ? sum : 'N/A';
  const sparkSum = `MAKE_INTERVAL(0,${parts.MONTH ?? 0},0,${parts.DAY ?? 0})`;
  return {
    default: single,
    SQLSVR: 'N/A',
    DB2: 'N/A',
    MYSQL: 'N/A',
    POSTGRES: sum,
    DUCKDB: sum,
    SPARK: terms.length === 1 ? sum : sparkSum,
  };
}

const COMPARISON = 'CASE WHEN ?1 < ?2 THEN -1 WHEN ?1 > ?2 THEN 1 WHEN ?1 = ?2 THEN 0 END';

export const DATE_ARITHMETIC: readonly FunctionDefinition[] = [
  {
    name: 'TIMESTAMPADD',
    syntax: 'TIMESTAMPADD(interval, count, moment)',
    doc: 'moment plus count intervals: `SQL_TSI_` and `FRAC_SECOND` (nanoseconds), `SECOND`, `MINUTE`, `HOUR`, `DAY`, `WEEK`, `MONTH`, `QUARTER` or `YEAR`. A day that the new month lacks becomes its last.',
    example: { sql: "TIMESTAMPADD(SQL_TSI_MONTH, 1, {d '2024-01-31'})", result: '2024-02-29' },
    signatures: (['integer', 'long'] as const).flatMap((count) =>
      (['date', 'time', 'timestamp'] as const).map((type) =>
        signature(
          ['string', count, type],
          type,
          byUnit((engine, unit) => addSql(engine, 'TIMESTAMPADD', unit, '{1}', '{2}', type)),
        ),
      ),
    ),
  },
  {
    name: 'TIMESTAMPDIFF',
    syntax: 'TIMESTAMPDIFF(interval, start, end)',
    doc: 'How many times a new interval begins from start to end: January 31 to February 1 is one month. Weeks begin on Sunday.',
    example: { sql: "TIMESTAMPDIFF(SQL_TSI_DAY, {d '2024-01-01'}, {d '2024-03-01'})", result: '60' },
    signatures: [
      signature(
        ['string', 'timestamp', 'timestamp'],
        'long',
        byUnit((engine, unit) => differenceSql(engine, unit, '{1}', '{2}')),
      ),
    ],
  },
  addFunction('YEAR', '2025-01-31 10:00:00.0', 'date'),
  addFunction('MONTH', '2024-02-29 10:00:00.0', 'date'),
  addFunction('DAY', '2024-02-01 10:00:00.0', 'date'),
  addFunction('HOUR', '2024-01-31 11:00:00.0', 'time'),
  addFunction('MINUTE', '2024-01-31 10:01:00.0', 'time'),
  addFunction('SECOND', '2024-01-31 10:00:01.0', 'time'),
  {
    name: 'ADDX',
    syntax: 'ADDX(a, b)',
    doc: 'A date plus b days, or the sum of two numbers. In sqltranslate, b may be an ITX.',
    example: { sql: "ADDX({d '2024-02-28'}, 2)", result: '2024-03-01' },
    signatures: [adding('ADDX', 'DAY', 'date'), adding('ADDX', 'DAY', 'timestamp'), ...plainArithmetic('+')],
    translations: [{ count: 2, texts: { default: '?1+?2' } }],
  },
  {
    name: 'SUBX',
    syntax: 'SUBX(a, b)',
    doc: 'A date less b days, the days from date b to date a, or the difference of two numbers. In sqltranslate, b may be an ITX.',
    example: { sql: "SUBX({d '2024-03-01'}, {d '2024-02-01'})", result: '29' },
    signatures: [
      adding('SUBX', 'DAY', 'date', '0 - CAST({1} AS BIGINT)'),
      adding('SUBX', 'DAY', 'timestamp', '0 - CAST({1} AS BIGINT)'),
      signature(
        ['timestamp', 'timestamp'],
        'long',
        forEachEngine((engine) => differenceSql(engine, 'DAY', '{1}', '{0}')),
      ),
      ...plainArithmetic('-'),
    ],
    // The days between two dates: sqltranslate rewrites the other forms before it gets here.
    translations: [
      {
        count: 2,
        texts: {
          default: 'CAST(?1 AS DATE)-CAST(?2 AS DATE)',
          ORACLE: 'TRUNC(?1)-TRUNC(?2)',
          SQLSVR: 'DATEDIFF(DD,?2,?1)',
          DB2: 'DAYS(?1)-DAYS(?2)',
          MYSQL: 'DATEDIFF(?1,?2)',
          HSQL: 'DATEDIFF(CAST(?1 AS DATE),CAST(?2 AS DATE))',
          SPARK: 'DATEDIFF(?1,?2)',
        },
      },
    ],
  },
  {
    name: 'CMPX',
    syntax: 'CMPX(a, b)',
    doc: '-1, 0 or 1, as a is before, the same as or after b.',
    example: { sql: "CMPX({d '2024-01-01'}, {d '2024-02-01'})", result: '-1' },
    signatures: [
      signature(['T', 'T'], 'integer', bothEngines(COMPARISON.replaceAll('?1', '{0}').replaceAll('?2', '{1}'))),
    ],
    translations: [{ count: 2, texts: { default: COMPARISON } }],
  },
  {
    name: 'ITX',
    syntax: 'ITX(seconds) or ITX(null, days [, months])',
    doc: 'An interval, for sqltranslate only. A query uses TIMESTAMPADD.',
    example: { sql: "ADDX(TIMESTAMP('2024-01-31 10:00:00'), ITX(null, 1, 1))", result: '2024-03-01 10:00:00' },
    translatedOnly: true,
    signatures: [],
    translations: [
      { count: 1, texts: intervalTexts({ SECOND: '?1' }) },
      { count: 2, texts: intervalTexts({ DAY: '?2' }) },
      { count: 3, texts: intervalTexts({ DAY: '?2', MONTH: '?3' }) },
    ],
  },
];
