import { describe, expect, test } from 'vitest';
import { decimalText } from '../../../src/core/decimal.js';
import { compileNumberPattern } from '../../../src/core/patterns/number-pattern.js';

function read(pattern, text, decimalMark) {
  const value = compileNumberPattern(pattern, decimalMark).parse(text);
  return value && decimalText(value);
}

describe('number patterns', () => {
  test.each([
    ['$#,##0.00;($#,##0.00)', -1025.3, '($1,025.30)'],
    ['0.00', 0.125, '0.12'],
    ['##0.##E0', 12345, '12.345E3'],
    ['0.0E00', 0.00999, '1.0E-02'],
    ['#.##', 0.5, '0.5'],
    ['#.00', 0.5, '.50'],
    ['000', -42, '-042'],
    ["'#'0 units", 5, '#5 units'],
    ['0.0%', 0.256, '25.6%'],
    ['¤0 ¤¤', 3, '$3 USD'],
    ['0', -Infinity, '-∞'],
  ])('%s writes %d', (pattern, value, text) => {
    expect(compileNumberPattern(pattern).format(value)).toBe(text);
  });

  test.each([
    ['$#,##0.00;($#,##0.00)', '($1,025.30)', '-1025.30'],
    ['#,##0.00', '12,34,567.5', '1234567.5'],
    ['#,##0.00', '1234567', '1234567'],
    ['0%', '25%', '0.25'],
    ['0.###E0', '1.234E3', '1234'],
    ['0;0-', '5-', '-5'],
  ])('%s reads %s', (pattern, text, value) => {
    expect(read(pattern, text)).toBe(value);
  });

  test.each(['1,5', '1.234,56', '12abc', '', '-', '.', '1E9999'])('#,##0.00 does not read %j', (text) => {
    expect(read('#,##0.00', text)).toBeUndefined();
  });

  test('a decimal comma swaps the marks in the digits alone', () => {
    expect(read("#.##0,00 'Fr.'", '-1.234,50 Fr.', ',')).toBe('-1234.50');
    expect(compileNumberPattern('#.##0,00', ',').format(1234.5)).toBe('1.234,50');
  });

  test('a pattern of thousands of places is refused', () => {
    expect(() => compileNumberPattern(`0.${'#'.repeat(5000)}`)).toThrow('more than 1000 characters');
  });

  test.each(['0.0.0', '0#', '0.#0', '#,', '0E', "0'", '0%%', '000-000'])('%s is refused', (pattern) => {
    expect(() => compileNumberPattern(pattern)).toThrow('The number pattern');
  });
});
