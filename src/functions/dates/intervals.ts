// SQL that adds or counts calendar units, for both engines.
import { S3RowsError, quoted } from '../../core/errors.js';
import type { Operand } from '../definition.js';
import { bothEngines, failSql, type Engine } from '../signature.js';

export const MONTHS = { MONTH: 1, QUARTER: 3, YEAR: 12 } as const;
export const MICROS = {
  MICROSECOND: 1,
  MILLISECOND: 1e3,
  SECOND: 1e6,
  MINUTE: 60e6,
  HOUR: 3600e6,
  DAY: 86_400e6,
  WEEK: 604_800e6,
} as const;

export type Unit = keyof typeof MONTHS | keyof typeof MICROS | 'FRAC_SECOND';
export type MomentType = 'date' | 'time' | 'timestamp';

const UNITS = ['FRAC_SECOND', ...Object.keys(MICROS), ...Object.keys(MONTHS)] as Unit[];
const UNIT_RULE = `The interval must be SQL_TSI_ and one of ${UNITS.join(', ')}`;

export const countsMonths = (unit: Unit): unit is keyof typeof MONTHS => unit in MONTHS;
export const quotient = (engine: Engine, x: string, y: number): string =>
  `(${x}) ${engine === 'duckdb' ? '//' : 'div'} ${y}`;

export const microsOf = (engine: Engine, timestamp: string): string =>
  engine === 'duckdb' ? `epoch_us(${timestamp})` : `unix_micros(CAST(${timestamp} AS TIMESTAMP))`;

/** The greatest whole number that is not above x / y. */
export const floorQuotient = (engine: Engine, x: string, y: number): string =>
  quotient(engine, `${x} - (${x} % ${y} + ${y}) % ${y}`, y);

/** Both engines go past the years that a value can have. */
export function withinYears(engine: Engine, name: string, sql: string): string {
  const failure = failSql(`${name} gives a date outside the years 1 to 9999`);
  return bothEngines(`CASE WHEN year(${sql}) NOT BETWEEN 1 AND 9999 THEN ${failure} ELSE ${sql} END`)[engine];
}

export const timestampAtMicros = (engine: Engine, micros: string): string =>
  engine === 'duckdb' ? `make_timestamp(${micros})` : `timestamp_micros(${micros})`;

export function timestampSql(engine: Engine, type: MomentType, sql: string): string {
  if (type !== 'time') return `CAST(${sql} AS TIMESTAMP)`;
  return engine === 'duckdb' ? `(DATE '1970-01-01' + ${sql})` : `CAST('1970-01-01 ' || ${sql} AS TIMESTAMP)`;
}

/** A count of units cut to about 10,000 years, so that one that is too great fails by its date and not by overflow. */
export function boundedCount(count: string, microsAUnit: number): string {
  const most = Math.ceil(3.2e17 / microsAUnit);
  return `CAST(CASE WHEN ${count} > ${most} THEN ${most} WHEN ${count} < -${most} THEN -${most} ELSE ${count} END AS BIGINT)`;
}

function shifted(engine: Engine, unit: Unit, count: string, timestamp: string): string {
  if (countsMonths(unit)) {
    const months = `CAST(${boundedCount(count, MONTHS[unit] * 30 * MICROS.DAY)} * ${MONTHS[unit]} AS INT)`;
    return engine === 'duckdb' ? `${timestamp} + to_months(${months})` : `timestampadd(MONTH, ${months}, ${timestamp})`;
  }
  const micros =
    unit === 'FRAC_SECOND'
      ? floorQuotient(engine, `CAST(${count} AS BIGINT)`, 1000)
      : `${boundedCount(count, MICROS[unit])} * ${MICROS[unit]}`;
  return timestampAtMicros(engine, `${microsOf(engine, timestamp)} + ${micros}`);
}

/** `moment` plus `count` units, in the type of `moment`. A time wraps around midnight. */
export function addSql(
  engine: Engine,
  name: string,
  unit: Unit,
  count: string,
  moment: string,
  type: MomentType,
): string {
  // So many of any unit are whole days, which leave a time as it is.
  const wholeDays = unit.endsWith('SECOND') ? MICROS.DAY : MICROS.DAY / MICROS.SECOND;
  const units = type === 'time' && unit !== 'FRAC_SECOND' ? `${count} % ${wholeDays}` : count;
  const sum = shifted(engine, unit, units, timestampSql(engine, type, moment));
  if (type !== 'time') return `CAST(${withinYears(engine, name, sum)} AS ${type.toUpperCase()})`;
  return engine === 'duckdb' ? `CAST(date_trunc('second', ${sum}) AS TIME)` : `date_format(${sum}, 'HH:mm:ss')`;
}

/** The number of the unit that holds a timestamp, counted from a fixed point. */
function unitNumber(engine: Engine, unit: Exclude<Unit, 'FRAC_SECOND'>, timestamp: string): string {
  if (countsMonths(unit)) return quotient(engine, `year(${timestamp}) * 12 + month(${timestamp}) - 1`, MONTHS[unit]);
  // Counted from the Sunday before 0001-01-01, so that nothing is negative and weeks start on Sunday.
  return quotient(engine, `${microsOf(engine, timestamp)} + 62135683200000000`, MICROS[unit]);
}

/** How many times a new unit begins between two timestamps. */
export function differenceSql(engine: Engine, unit: Unit, start: string, end: string): string {
  if (unit === 'FRAC_SECOND') return `(${microsOf(engine, end)} - ${microsOf(engine, start)}) * 1000`;
  return `${unitNumber(engine, unit, end)} - ${unitNumber(engine, unit, start)}`;
}

/** The templates of a function whose first argument names the unit. */
export function byUnit(
  sql: (engine: Engine, unit: Unit) => string,
): Record<Engine, (operands: readonly Operand[]) => string> {
  const template =
    (engine: Engine) =>
    ([interval]: readonly Operand[]): string => {
      const name = interval!.constant;
      if (typeof name !== 'string') {
        const branches = UNITS.map(
          (unit) => `WHEN upper({0}) IN ('SQL_TSI_${unit}', '${unit}') THEN ${sql(engine, unit)}`,
        );
        return `CASE ${branches.join(' ')} WHEN {0} IS NOT NULL THEN ${bothEngines(failSql(UNIT_RULE, '{0}'))[engine]} END`;
      }
      const unit = UNITS.find((known) => known === name.toUpperCase().replace(/^SQL_TSI_/, ''));
      if (unit) return sql(engine, unit);
      throw new S3RowsError('invalid_argument', `${UNIT_RULE}, not ${quoted(name)}.`);
    };
  return { duckdb: template('duckdb'), spark: template('spark') };
}
