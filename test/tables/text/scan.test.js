import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { scanText } from '../../../src/tables/text/fast/scan.js';
import { textLayout } from '../../../src/tables/text/layouts.js';
import { NEVER, RUNS, comparable, eager, mostly, outcomeOf, typingOf } from '../kernel/outcomes.js';
import { contextOf, lobOf } from '../reading.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

const among = (texts) => fc.constantFrom(...texts.split('|'));
const KINDS = [
  fc.integer().map(String),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String),
  among('1.50|-0.25|1.234|3|0.0|12345678.123456789'),
  fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value.toPrecision(17)),
  among('1|22|NA|\\N|-999'),
  among('true|FALSE|n'),
  among('Y|N|NA'),
  among('2024-01-05|2024-02-29'),
  among('13/01/2024|05/01/2024'),
  among('2024-01-05T10:30:00Z|2024-01-05'),
  among('10:30|23:59:59'),
  among('north|"a, b"|"two\nlines"|"say ""hi"""|é'),
  among('00123|12345|="007"'),
  among('$5|$1.50|-$ 2|"$1,200.00"'),
  among('1.234|22.500|1.5e-7|2E+30|NaN'),
  among('"1,234"|"12,345,678"|+5'),
  among('2024-01-05 10:30:00.123456789+00|5-Jan-2024 1:00 PM'),
];
const ODD = among('x|NULL|1.5|1e3|007|3000000000|2024-02-30|01/13/2024|"1,5"|5%|NaN|="1"');

/** A header of four names, and the lines below it. */
const files = fc.array(fc.constantFrom(...KINDS), { minLength: 4, maxLength: 4 }).chain((kinds) => {
  const row = fc.tuple(...kinds.map((usual) => mostly(mostly(usual, fc.constant(''), 12), ODD, 150)));
  const line = mostly(
    row.map((cells) => cells.join(',')),
    among('one,two,three,four|\ufeffone,two,three,four|1,2|1,2,3,4,|,,,'),
    60,
  );
  const notes = fc.constantFrom([], [], ['Total,1,2,3'], Array(12).fill('Source: the depot,,,'));
  return fc.tuple(fc.array(line, { minLength: 25, maxLength: 50, size: 'max' }), notes).map((parts) => parts.flat());
});

async function scanOf(lines, layout, spec, split, pace, tally) {
  const request = { layout, spec, guessed: spec.columns.map(() => true), conditions: [], split, stored: true };
  const input = lobOf(lines.map((line) => `${line}\n`).join(''));
  return outcomeOf((context) => scanText(input, request, context, pace), spec, tally);
}

/** The layout of the first rows, as a guess, and its spec for some of the columns. */
async function guessOf(lines, used, nulls) {
  const request = { options: { delimiter: ',', quote: '"', escape: '', header: 1, nulls }, extent: 6 };
  const found = await textLayout(lobOf(lines.join('\n')), request, contextOf());
  const columns = found.spec.columns.map((column, index) => ({ ...column, ...typingOf(found.evidence[index]) }));
  return {
    layout: { ...found, complete: false },
    spec: { ...found.spec, columns: used.map((index) => columns[index]) },
  };
}

describe('a scan that proves its guess', () => {
  it('gives by the kernel the rows, warnings and types that the general reader gives', async () => {
    const tally = { rows: 0 };
    const nullWords = fc.constantFrom(undefined, ['-999']);
    const property = fc.asyncProperty(
      files,
      fc.subarray([0, 1, 2, 3]),
      nullWords,
      eager,
      async (body, used, nulls, pace) => {
        const lines = ['one,two,three,four', ...body];
        const { layout, spec } = await guessOf(lines, used, nulls);
        const summary = ({ proof, ...outcome }) => ({
          ...outcome,
          ...proof,
          rows: outcome.rows.map((row) => row.filter((_, index) => !proof.misfits.includes(index))),
          evidence: proof.evidence.map(comparable),
        });
        const general = await scanOf(lines, layout, spec, undefined, NEVER);
        expect(summary(await scanOf(lines, layout, spec, undefined, pace, tally))).toEqual(summary(general));
      },
    );
    await fc.assert(property, RUNS);
    expect(tally.rows).toBeGreaterThan(RUNS.numRuns * 4);
  });

  it('gives in two splits the types of the whole, and its rows where no value is a misfit', async () => {
    const property = fc.asyncProperty(files, fc.integer({ min: 1, max: 20 }), eager, async (body, at, pace) => {
      const lines = ['one,two,three,four', ...body];
      const { layout, spec } = await guessOf(lines, [0, 2, 3]);
      const whole = await scanOf(lines, layout, spec, undefined, NEVER);
      const first = await scanOf(lines.slice(0, at), layout, spec, { first: true, last: false, line: 1 }, pace);
      const split = { first: false, last: true, line: first.proof.lines + 1 };
      const second = await scanOf(lines.slice(at), layout, spec, split, pace);
      const types = (...scans) =>
        spec.columns.map((_, index) => typingOf(...scans.map(({ proof }) => proof.evidence[index])));
      expect(types(first, second)).toEqual(types(whole));
      expect(first.proof.lines + second.proof.lines).toBe(whole.proof.lines);
      if (whole.proof.misfits.length === 0) expect([...first.rows, ...second.rows]).toEqual(whole.rows);
    });
    await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 3 });
  });

  it('fails in a split that ends inside a quoted field', async () => {
    const lines = ['one,two', '1,a', '2,"b', 'c"'];
    const { layout, spec } = await guessOf(lines, [0]);
    const { error } = await scanOf(lines.slice(0, 3), layout, spec, { first: true, last: false, line: 1 });
    expect(error).toMatchObject({ code: 'malformed_file', place: { line: 3 } });
  });
});

describe('a small table', () => {
  const rows = Array.from({ length: 1500 }, (_, row) => `${row + 1},"depot ${row % 7}, north",${(row % 9) + 1}\r`);

  async function scanned(body) {
    const lines = ['id,depot,parcels\r', ...body];
    const { layout, spec } = await guessOf(lines, [1]);
    const tally = { rows: 0 };
    const outcome = await scanOf(lines, layout, { ...spec, trailer: true }, undefined, undefined, tally);
    return { rows: outcome.rows.length, byKernel: tally.rows, warnings: outcome.warnings };
  }

  it('is read by the kernel alone when it plainly has no total and no footnote', async () => {
    expect(await scanned(rows)).toEqual({ rows: 1500, byKernel: 1500, warnings: [] });
  });

  it.each([
    ['a total', [...rows, 'Total,all,7000'], 1501, "starts with 'Total'"],
    ['a total above a page line', [...rows, 'Total,all,7000', 'Page 1 of 1,x,y'], 1501, "starts with 'Total'"],
    ['a total with no label', [...rows, ',,7000'], 1501, 'looks like the total'],
    ['a subtotal among its first rows', rows.with(150, 'Subtotal,all,700'), 1500, "starts with 'Subtotal'"],
    ['a footnote with delimiters', [...rows, '"Source: depots, ports, and yards"'], 1500, 'skipped as a footnote'],
    ['a footnote as wide as a row', [...rows, 'Source: depots,ports,yards'], 1500, 'skipped as a footnote'],
  ])('still has %s warned of', async (_, body, count, finding) => {
    const outcome = await scanned(body);
    expect(outcome.rows).toBe(count);
    expect(outcome.warnings.join()).toContain(finding);
  });
});
