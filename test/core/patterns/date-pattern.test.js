import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { timestampAt } from '../../../src/core/calendar.js';
import { compileDatePattern } from '../../../src/core/patterns/date-pattern.js';

describe('date patterns', () => {
  test.each([
    ["yyyy'Q'D", '2024-02-09T00:00:00', '2024Q40'],
    ["h 'o''clock' a", '2024-02-09T00:30:00', "12 o'clock AM"],
    ['EEE, d MMM yy HH:mm:ss Z', '2024-02-09T13:05:09', 'Fri, 9 Feb 24 13:05:09 +0000'],
    ['YYYY-ww', '2024-12-30T00:00:00', '2025-01'],
    ['ss.SSS ss.SSSSSS', '2024-02-09T13:05:09.0123', '09.012 09.012300'],
  ])('%s writes %s', (pattern, timestamp, text) => {
    expect(compileDatePattern(pattern).format(timestamp)).toBe(text);
  });

  test.each([
    ['yyyyMMdd', '19970101', '1997-01-01T00:00:00'],
    ['d MMM yyyy', '9 FEBRUARY 2024', '2024-02-09T00:00:00'],
    ['dd/MM/yyyy', ' 1/2/2024 ', '2024-02-01T00:00:00'],
    ['dd/MM/yy', '01/02/24', '2024-02-01T00:00:00'],
    ['hh:mm a', '12:30 am', '1970-01-01T00:30:00'],
    ['HH:mm:ss z', '22:08:56 CST', '1970-01-02T04:08:56'],
    ["yyyy-MM-dd'T'HH:mmXXX", '2024-01-01T00:00+05:30', '2023-12-31T18:30:00'],
    ['yyyy-DDD', '2024-366', '2024-12-31T00:00:00'],
    ['YYYY-MM-dd', '2024-12-30', '2024-12-30T00:00:00'],
  ])('%s reads %s', (pattern, text, timestamp) => {
    expect(compileDatePattern(pattern).parse(text)).toBe(timestamp);
  });

  test.each([
    ['dd/MM/yyyy', '31/02/2024'],
    ['dd/MM/yyyy', '01/13/2024'],
    ['dd/MM/yyyy', '01/02/2024 x'],
    ['dd/MM/yyyy', ''],
    ['yyyy-DDD', '2023-366'],
    ['hh:mm', '13:00'],
    ['HH:mm a', '13:00 AM'],
    ['ss.SSS', '01.1234'],
    ['EEE yyyy-MM-dd', 'Mon 2024-02-09'],
  ])('%s does not read %j', (pattern, text) => {
    expect(compileDatePattern(pattern).parse(text)).toBeUndefined();
  });

  test.each(['qq', "yyyy'", 'XXXX'])('%s is refused', (pattern) => {
    expect(() => compileDatePattern(pattern)).toThrow(`The date pattern '${pattern}'`);
  });

  test.each([
    'yyyyMMddHHmmssSSSSSS',
    'EEEE, MMMM d, yyyy G h:m:s.SSSSSS a zzzz',
    'YYYY-ww-u kk:mm:ss.SSSSSS',
    'yyyy MM W E K a m s SSSSSS',
    'yyyy MM F E H m s SSSSSS',
  ])('%s reads what it writes', (source) => {
    const pattern = compileDatePattern(source);
    const timestamps = fc.bigInt(-6n * 10n ** 16n, 25n * 10n ** 16n).map(timestampAt);
    const roundTrip = (timestamp) => void expect(pattern.parse(pattern.format(timestamp))).toBe(timestamp);
    fc.assert(fc.property(timestamps, roundTrip), { seed: 1, numRuns: 500 });
  });
});
