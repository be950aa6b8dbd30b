// The names that people give to units of time.
import type { Unit } from './intervals.js';

export type NamedUnit = Exclude<Unit, 'FRAC_SECOND'>;

const SPELLINGS: Readonly<Record<NamedUnit, string>> = {
  YEAR: 'year yr y',
  QUARTER: 'quarter qtr',
  MONTH: 'month mon',
  WEEK: 'week w',
  DAY: 'day d',
  HOUR: 'hour hr h',
  MINUTE: 'minute min m',
  SECOND: 'second sec s',
  MILLISECOND: 'millisecond msec ms',
  MICROSECOND: 'microsecond usec us',
};

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, names]) =>
    names
      .split(' ')
      .flatMap((name) =>
        (name.length > 1 ? [name, `${name}s`] : [name]).map((each) => [each, unit as NamedUnit] as const),
      ),
  ),
);

export const UNIT_NAMES = Object.keys(SPELLINGS).join(', ').toLowerCase();

/** The unit that a word such as `days` or `MIN` stands for. */
export const unitNamed = (word: string): NamedUnit | undefined => UNITS.get(word.toLowerCase());
