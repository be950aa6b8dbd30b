// A quotient is the same whether DuckDB's integers or JavaScript computed it.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { decimalText, divideRounded, parseDecimal, powerOfTen, stripZeros } from '../../src/core/decimal.js';
import { createConnector } from '../../src/index.js';

const connector = createConnector({ cache: false });
afterAll(() => connector.close());

const plain = (decimal) => decimalText(stripZeros(decimal));

function quotientOf(a, b) {
  const scale = Math.max(16, a.scale + String(b.unscaled).replace('-', '').length + 1);
  const unscaled = divideRounded(a.unscaled * powerOfTen(scale - a.scale + b.scale), b.unscaled, 'half-up');
  return plain({ unscaled, scale });
}

const unscaled = (digits) => fc.bigInt({ min: 1n - powerOfTen(digits), max: powerOfTen(digits) - 1n });
const ending = fc.constantFrom(1n, -2n, 4n, 100n, 1024n, -125n);
const divisors = [ending, unscaled(3), unscaled(9), unscaled(13)].map((each) => each.filter((value) => value !== 0n));

const table = fc
  .tuple(fc.constantFrom(3, 9, 16), fc.nat(3), fc.nat(3), fc.nat(2))
  .chain(([digits, kind, ...scales]) =>
    fc
      .array(fc.tuple(unscaled(digits), divisors[kind]), { minLength: 8, maxLength: 8 })
      .map((rows) => rows.map((row) => row.map((value, side) => ({ unscaled: value, scale: scales[side] })))),
  );

test('of seeded decimals', () =>
  fc.assert(
    fc.asyncProperty(table, async (rows) => {
      const values = rows.map((row) => `(${row.map((value) => `CAST('${decimalText(value)}' AS decimal)`)})`);
      const result = await connector.query(`SELECT a / b FROM (VALUES ${values}) t(a, b)`);
      expect(result.rows.map(([text]) => plain(parseDecimal(text)))).toEqual(rows.map((row) => quotientOf(...row)));
    }),
    { seed: 3, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) },
  ));
