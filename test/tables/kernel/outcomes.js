// What the tests that hold the kernel equal to a general reader share.
import fc from 'fast-check';
import { S3RowsError } from '../../../src/core/errors.js';
import { columnType } from '../../../src/tables/infer/column-type.js';
import { PLAINLY_TEXT } from '../../../src/tables/infer/evidence.js';
import { joinEvidence } from '../../../src/tables/infer/join-evidence.js';
import { blockRows, contextOf } from '../reading.js';

/** Shrinking a whole file would take many minutes. */
export const RUNS = {
  seed: Number(process.env.SEED ?? 7),
  numRuns: Number(process.env.RUNS ?? 150),
  endOnFailure: true,
};

/** Hands even a file of a few lines to the kernel, in windows that cut its rows anywhere. */
export const eager = fc.integer({ min: 8, max: 300 }).map((window) => ({
  opening: 1,
  piece: 1,
  firstWindow: window,
  smallestWindow: window,
  largestWindow: window * 8,
  shortestRun: 1,
  detour: 1,
}));

/** Leaves a whole file to the general reader. */
export const NEVER = { opening: Infinity, piece: 4096, detour: 0 };

export const chunking = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 4 });

export const mostly = (usual, rare, weight = 40) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

/** A block holds all of a column's decimals at one scale. */
const withoutZeros = (value) => (value?.includes('.') ? value.replace(/\.?0*$/, '') : value);

/** The rows, warnings and error of a read, and what it returns. `tally.rows` counts the rows that came in blocks. */
export async function outcomeOf(read, { columns }, tally = {}, limits = {}) {
  const context = { ...contextOf(limits), explain() {} };
  const rows = [];
  let error;
  let step;
  try {
    for (const parts = read(context); !(step = await parts.next()).done;) {
      const part = step.value;
      if (!Array.isArray(part)) tally.rows += part.rows;
      rows.push(...(Array.isArray(part) ? part : blockRows(part, columns)));
    }
  } catch (thrown) {
    if (!(thrown instanceof S3RowsError)) throw thrown;
    error = { code: thrown.code, message: thrown.message, place: thrown.place };
  }
  const plain = rows.map((row) =>
    row.map((value, at) => (columns[at].type === 'bigdecimal' ? withoutZeros(value) : value)),
  );
  const warnings = error ? [] : context.warnings.map(({ detail }) => detail).sort();
  return { rows: plain, error, warnings, proof: error ? undefined : step.value };
}

/** What a reader is told of a column with the evidence of these parts. */
export function typingOf(...parts) {
  const evidence = parts.reduce((joined, part) => joinEvidence(joined, part));
  const witness = { evidence, surroundings: { readings: [], decimalCommaLikely: false } };
  const { type, readings = [], notation = {} } = columnType('a', [witness]);
  return { type, reading: readings[0], ...notation, nulls: notation.nulls?.toSorted() };
}

/** Evidence without what bears on no type: the count of markers, and of the digits beyond a double's. */
export function comparable(evidence) {
  const { kinds, significantDigits } = evidence;
  if ((kinds.text ?? 0) + (kinds.code ?? 0) >= PLAINLY_TEXT) return 'text';
  return { ...evidence, kinds: { ...kinds, marker: kinds.marker > 0 }, significantDigits: significantDigits > 17 };
}
