import { epochMicros, timestampOf } from '../../core/calendar.js';
import type { FunctionDefinition, Session, Signature } from '../definition.js';
import { fail, forEachEngine, signature } from '../signature.js';
import { parseMoment } from './formats.js';
import { boundedCount, floorQuotient, microsOf, timestampAtMicros, withinYears } from './intervals.js';
import { modifyTimeZone } from './time-zones.js';

function nowTo(digits: number, { now }: Session): string {
  if (digits < 0) fail(`CURRENT_TIMESTAMP takes 0 or more digits, not ${digits}.`);
  return timestampOf(now.slice(0, 10), now.slice(11, 19), now.slice(20, 20 + digits));
}

const secondsOf = (text: string): bigint =>
  epochMicros(parseMoment('UNIX_TIMESTAMP', text.replace(/\.\d+$/, ''), 'yyyy-MM-dd HH:mm:ss')) / 1_000_000n;

export const fromEpoch = (name: string, microsAUnit: number): Signature =>
  signature(
    ['long'],
    'timestamp',
    forEachEngine((engine) =>
      withinYears(engine, name, timestampAtMicros(engine, `${boundedCount('{0}', microsAUnit)} * ${microsAUnit}`)),
    ),
  );

const isRegion = (zone: unknown): boolean => /^(?:UTC|[A-Z]\w+\/[A-Z][\w/-]+)$/.test(String(zone));

const toEpoch = (microsAUnit: number): Signature =>
  signature(
    ['timestamp'],
    'long',
    forEachEngine((engine) => floorQuotient(engine, microsOf(engine, '{0}'), microsAUnit)),
  );

export const INSTANTS: readonly FunctionDefinition[] = [
  {
    name: 'NOW',
    aliases: ['CURRENT_TIMESTAMP', 'GETDATE'],
    syntax: 'NOW() or CURRENT_TIMESTAMP[(digits)]',
    doc: 'When the query began, in UTC, with at most so many digits after the second.',
    example: { sql: 'NOW()', result: /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+$/ },
    varies: 'session',
    signatures: [
      signature([], 'timestamp', { evaluate: (_, session) => session.now }),
      signature(['integer'], 'timestamp', { evaluate: ([digits], session) => nowTo(digits, session) }),
    ],
    translations: [{ count: 0, texts: { default: 'CURRENT_TIMESTAMP', MYSQL: '', POSTGRES: '' } }],
  },
  {
    name: 'CURDATE',
    aliases: ['CURRENT_DATE', 'TODAY'],
    syntax: 'CURDATE() or CURRENT_DATE',
    doc: 'The date on which the query began, in UTC.',
    example: { sql: 'CURDATE()', result: /^\d{4}-\d\d-\d\d$/ },
    varies: 'session',
    signatures: [signature([], 'date', { evaluate: (_, { now }) => now.slice(0, 10) })],
    translations: [
      {
        name: 'TODAY',
        count: 0,
        texts: { default: 'CURRENT_DATE', ORACLE: 'TRUNC(CURRENT_DATE)', SQLSVR: 'CAST(CURRENT_TIMESTAMP AS DATE)' },
      },
    ],
  },
  {
    name: 'CURTIME',
    aliases: ['CURRENT_TIME'],
    syntax: 'CURTIME() or CURRENT_TIME',
    doc: 'The time at which the query began, in UTC and whole seconds.',
    example: { sql: 'CURTIME()', result: /^\d\d:\d\d:\d\d$/ },
    varies: 'session',
    signatures: ([[], ['integer']] as const).map((parameters) =>
      signature(parameters, 'time', { evaluate: (_, { now }) => now.slice(11, 19) }),
    ),
  },
  {
    name: 'TIMESTAMPCREATE',
    syntax: 'TIMESTAMPCREATE(date, time)',
    doc: 'The timestamp of a time on a date.',
    example: { sql: "TIMESTAMPCREATE({d '2024-02-29'}, {t '10:30:00'})", result: '2024-02-29 10:30:00.0' },
    signatures: [
      signature(['date', 'time'], 'timestamp', {
        duckdb: '{0} + {1}',
        spark: "CAST(CAST({0} AS STRING) || ' ' || {1} AS TIMESTAMP)",
      }),
    ],
  },
  {
    name: 'MODIFYTIMEZONE',
    syntax: 'MODIFYTIMEZONE(timestamp, [start,] end)',
    doc: "timestamp plus the offset of zone start (by default UTC), less that of zone end. With one zone, it turns that zone's clock time into UTC.",
    example: { sql: "MODIFYTIMEZONE({ts '2024-01-01 12:00:00'}, 'Asia/Tokyo')", result: '2024-01-01 03:00:00.0' },
    signatures: [
      signature(['timestamp', 'string'], 'timestamp', {
        evaluate: ([timestamp, end]) => modifyTimeZone(timestamp, '+0', end),
      }),
      signature(['timestamp', 'string', 'string'], 'timestamp', { evaluate: (values) => modifyTimeZone(...values) }),
    ],
  },
  {
    name: 'FROM_UTC_TIMESTAMP',
    aliases: ['AT_TIMEZONE'],
    syntax: 'FROM_UTC_TIMESTAMP(timestamp, zone)',
    doc: 'What the clocks of a zone show at a timestamp in UTC. MODIFYTIMEZONE goes the other way.',
    example: { sql: "FROM_UTC_TIMESTAMP({ts '2024-01-01 03:00:00'}, 'Asia/Tokyo')", result: '2024-01-01 12:00:00.0' },
    signatures: [
      signature(['timestamp', 'string'], 'timestamp', {
        spark: ([, zone]) => (isRegion(zone?.constant) ? 'from_utc_timestamp({0}, {1})' : undefined),
        evaluate: ([timestamp, zone]) => modifyTimeZone(timestamp, zone, '+0'),
      }),
    ],
  },
  {
    name: 'FROM_UNIXTIME',
    syntax: 'FROM_UNIXTIME(seconds)',
    doc: 'The timestamp so many seconds after the start of 1970.',
    example: { sql: 'FROM_UNIXTIME(86400)', result: '1970-01-02 00:00:00.0' },
    signatures: [fromEpoch('FROM_UNIXTIME', 1e6)],
  },
  {
    name: 'UNIX_TIMESTAMP',
    syntax: 'UNIX_TIMESTAMP(timestamp)',
    doc: 'The whole seconds from the start of 1970 to a timestamp or its text.',
    example: { sql: "UNIX_TIMESTAMP('2024-01-01 00:00:00')", result: '1704067200' },
    signatures: [toEpoch(1e6), signature(['string'], 'long', { evaluate: ([text]) => secondsOf(text) })],
  },
  {
    name: 'FROM_MILLIS',
    syntax: 'FROM_MILLIS(milliseconds)',
    doc: 'The timestamp so many milliseconds after the start of 1970.',
    example: { sql: 'FROM_MILLIS(1500)', result: '1970-01-01 00:00:01.5' },
    signatures: [fromEpoch('FROM_MILLIS', 1000)],
  },
  {
    name: 'TO_MILLIS',
    syntax: 'TO_MILLIS(timestamp)',
    doc: 'The whole milliseconds from the start of 1970.',
    example: { sql: "TO_MILLIS({ts '1970-01-01 00:00:01.5'})", result: '1500' },
    signatures: [toEpoch(1000)],
  },
  {
    name: 'EPOCH_MS',
    syntax: 'EPOCH_MS(timestamp) or EPOCH_MS(milliseconds)',
    doc: 'TO_MILLIS of a timestamp, or FROM_MILLIS of a number.',
    example: { sql: 'EPOCH_MS(1500)', result: '1970-01-01 00:00:01.5' },
    signatures: [toEpoch(1000), fromEpoch('EPOCH_MS', 1000)],
  },
  {
    name: 'EPOCH',
    aliases: ['TO_UNIXTIME'],
    syntax: 'EPOCH(timestamp) or EPOCH(end - start)',
    doc: 'The seconds from the start of 1970, or between two timestamps, with their fraction.',
    example: { sql: "EPOCH({ts '1970-01-01 00:00:01.5'})", result: '1.5' },
    signatures: [
      signature(
        ['timestamp'],
        'double',
        forEachEngine((engine) => `${microsOf(engine, '{0}')} / 1e6`),
      ),
    ],
  },
];
