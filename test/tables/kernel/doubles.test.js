import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { scanTextTable } from '../../../src/tables/text/fast/scan.js';
import { lobOf } from '../reading.js';
import { RUNS, outcomeOf } from './outcomes.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

/** The exact digits of the number halfway above a double, cut to some length: the hardest to round. */
function nearTie([mantissa, shift, length]) {
  const digits = String((mantissa * 2n + 1n) * 5n ** BigInt(shift));
  return `${digits.slice(0, length)}e${Math.max(0, digits.length - length) - shift}`;
}

it('reads a double as JavaScript does', async () => {
  const mantissa = fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n });
  const numbers = fc.oneof(
    fc.double({ min: -1e299, max: 1e299, noNaN: true }).map(String),
    fc.tuple(fc.bigInt({ min: 0n, max: 2n ** 70n }), fc.integer({ min: -70, max: 70 })).map((parts) => parts.join('e')),
    fc.tuple(mantissa, fc.nat(3), fc.constant(25)).map(nearTie),
    fc.tuple(mantissa, fc.nat(90), fc.integer({ min: 17, max: 22 })).map(nearTie),
  );
  const texts = ['0.5', ...fc.sample(numbers, { seed: RUNS.seed, numRuns: RUNS.numRuns * 60, unbiased: true })];
  const spec = { kind: 'text', delimiter: ',', columns: [{ name: 'x', type: 'double' }] };
  const tally = { rows: 0 };
  const scan = (context) => scanTextTable(lobOf(texts.join('\n')), spec, context, () => {});
  const { rows } = await outcomeOf(scan, spec, tally);
  expect(rows.flat()).toEqual(texts.map(Number));
  expect(tally.rows).toBeGreaterThan(texts.length * 0.7);
});
