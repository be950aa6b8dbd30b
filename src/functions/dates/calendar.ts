// The calendar functions of DuckDB, PostgreSQL and Athena. The binder gives them their unit by its own name.
import type { FunctionDefinition, Operand, Signature } from '../definition.js';
import { bothEngines, failSql, forEachEngine, signature, unlessNull, type Engine } from '../signature.js';
import { differenceSql, microsOf, quotient, timestampAtMicros } from './intervals.js';
import type { NamedUnit } from './units.js';

const byNamedUnit = (sql: (engine: Engine, unit: NamedUnit) => string): Pick<Signature, 'duckdb' | 'spark'> =>
  forEachEngine(
    (engine) =>
      ([unit]: readonly Operand[]) =>
        sql(engine, unit?.constant as NamedUnit),
  );

/** As in DuckDB, a week is seven days, wherever they start. */
const difference = (engine: Engine, unit: NamedUnit): string =>
  unit === 'WEEK'
    ? quotient(engine, differenceSql(engine, 'DAY', '{1}', '{2}'), 7)
    : differenceSql(engine, unit, '{1}', '{2}');

function dateSql(engine: Engine, name: string): string {
  const first = `make_date({0}, {1}, 1)`;
  const failure = failSql(`${name} takes a day that exists in the years 1 to 9999`, "{0} || '-' || {1} || '-' || {2}");
  return bothEngines(
    unlessNull(
      3,
      `WHEN {0} NOT BETWEEN 1 AND 9999 OR {1} NOT BETWEEN 1 AND 12 THEN ${failure} ` +
        `WHEN {2} NOT BETWEEN 1 AND day(last_day(${first})) THEN ${failure} ELSE make_date({0}, {1}, {2})`,
    ),
  )[engine];
}

function timestampSql(engine: Engine): string {
  const midnight = microsOf(engine, `CAST(${dateSql(engine, 'MAKE_TIMESTAMP')} AS TIMESTAMP)`);
  const micros = `${midnight} + (CAST({3} AS BIGINT) * 60 + {4}) * 60000000 + CAST(round({5} * 1e6) AS BIGINT)`;
  const outside = '{3} NOT BETWEEN 0 AND 23 OR {4} NOT BETWEEN 0 AND 59 OR {5} < 0 OR {5} >= 60';
  const failure = bothEngines(failSql('MAKE_TIMESTAMP takes a time that exists'))[engine];
  return `CASE WHEN ${outside} THEN ${failure} ELSE ${timestampAtMicros(engine, micros)} END`;
}

export const CALENDAR: readonly FunctionDefinition[] = [
  {
    name: 'INTERVAL',
    syntax: "moment + INTERVAL '1 day 2 hours', moment - INTERVAL '3' MONTH or moment + n * INTERVAL 1 DAY",
    doc: 'A length of time to add to a moment or take from it, or to compare with the difference of two. A date becomes a timestamp. It is no value of its own. `date + 7` is a date, and `date - date` the days between them.',
    example: { sql: "{d '2024-01-31'} + INTERVAL '1 month 12 hours'", result: '2024-02-29 12:00:00.0' },
    signatures: [],
  },
  {
    name: 'DATE_ADD',
    aliases: ['DATEADD'],
    syntax: "DATE_ADD('unit', count, moment), DATE_ADD(moment, INTERVAL ...) or DATE_ADD(date, days)",
    doc: 'moment plus so many units: year, quarter, month, week, day, hour, minute, second, millisecond or microsecond.',
    example: { sql: "DATE_ADD('day', 30, {d '2024-01-31'})", result: '2024-03-01' },
    signatures: [],
  },
  {
    name: 'DATE_SUB',
    syntax: 'DATE_SUB(moment, INTERVAL ...) or DATE_SUB(date, days)',
    doc: 'moment less an interval, or a date less so many days.',
    example: { sql: "DATE_SUB({d '2024-03-01'}, 1)", result: '2024-02-29' },
    signatures: [],
  },
  {
    name: 'DATE_DIFF',
    aliases: ['DATEDIFF'],
    syntax: "DATE_DIFF('unit', start, end) or DATEDIFF(end, start)",
    doc: 'How many times a new unit begins from start to end, as in DuckDB: January 31 to February 1 is one month, where Athena counts whole units. A week is seven days. With no unit, it counts days.',
    example: { sql: "DATE_DIFF('day', {d '2024-01-01'}, {d '2024-03-01'})", result: '60' },
    signatures: [signature(['string', 'timestamp', 'timestamp'], 'long', byNamedUnit(difference))],
  },
  {
    name: 'DATE_TRUNC',
    aliases: ['DATETRUNC'],
    syntax: "DATE_TRUNC('unit', moment)",
    doc: 'The timestamp at which the unit that holds moment starts. Weeks start on Monday.',
    example: { sql: "DATE_TRUNC('month', {ts '2024-02-29 10:30:00'})", result: '2024-02-01 00:00:00.0' },
    signatures: [
      signature(
        ['string', 'timestamp'],
        'timestamp',
        byNamedUnit((_, unit) => `date_trunc('${unit}', {1})`),
      ),
    ],
  },
  {
    name: 'LAST_DAY',
    aliases: ['LAST_DAY_OF_MONTH'],
    syntax: 'LAST_DAY(date)',
    doc: "The last day of the date's month.",
    example: { sql: "LAST_DAY({d '2024-02-09'})", result: '2024-02-29' },
    signatures: (['date', 'timestamp'] as const).map((type) => signature([type], 'date', bothEngines('last_day({0})'))),
  },
  {
    name: 'MAKE_DATE',
    syntax: 'MAKE_DATE(year, month, day)',
    doc: 'The date with these parts.',
    example: { sql: 'MAKE_DATE(2024, 2, 29)', result: '2024-02-29' },
    signatures: [
      signature(
        ['long', 'long', 'long'],
        'date',
        forEachEngine((engine) => dateSql(engine, 'MAKE_DATE')),
      ),
    ],
  },
  {
    name: 'MAKE_TIMESTAMP',
    syntax: 'MAKE_TIMESTAMP(year, month, day, hour, minute, seconds)',
    doc: 'The timestamp with these parts.',
    example: { sql: 'MAKE_TIMESTAMP(2024, 2, 29, 10, 30, 1.5)', result: '2024-02-29 10:30:01.5' },
    signatures: [
      signature(['long', 'long', 'long', 'long', 'long', 'double'], 'timestamp', forEachEngine(timestampSql)),
    ],
  },
];
