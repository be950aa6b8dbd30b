import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { jsonLayout } from '../../../src/tables/json/infer/layouts.js';
import { readJsonTable } from '../../../src/tables/json/read.js';
import { scanJson, scanJsonTable } from '../../../src/tables/json/scan.js';
import { edited } from '../document/tables.js';
import { NEVER, RUNS, chunking, eager, mostly, outcomeOf, typingOf } from '../kernel/outcomes.js';
import { contextOf, lobOf } from '../reading.js';

beforeAll(() => import('../../../scripts/build-kernel.mjs'));

const among = (texts) => fc.constantFrom(...texts.split('|'));
const CHARACTERS = among(
  'a|b|c| |é|😀|{|,|\\"|\\\\|\\/|\\n|\\t|\\u00e9|\\u6771|\\ud83d\\ude00|\\u0022|\\u000a|\\u001F|\\u000b|\\b|\\u005c|\\r|\\f|\u007f',
);
const string = fc.string({ unit: CHARACTERS, maxLength: 14 }).map((text) => `"${text}"`);
const nested = among('[]|{}|[1,2]|[ "a\\/b" , null ]|[[1.5],[]]|{"k":{"k":[true]}}|[{"k":1},{"k":2,"j":"\\u00e9"}]');

/** The types that may be declared for a member, and the values that it usually has. */
const KINDS = [
  ['integer|long|bigdecimal|double|string', fc.integer().map(String)],
  ['long|biginteger|json', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String)],
  ['bigdecimal|float|integer', among('1.50|-0.25|1.234|3|5.0|0.0|-0|12345678.123456789')],
  ['double|bigdecimal', fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value.toPrecision(17))],
  ['double|bigdecimal|long', among('1e3|1.5E-7|-2e+25|0.00012345678901234567|NaN')],
  ['integer|bigdecimal', among('1|22|"NA"|""|-999')],
  ['integer|bigdecimal|string', among('"12"|"1.5"|"1.234"|7')],
  ['boolean|string|integer', among('true|false')],
  ['boolean', among('"yes"|"N"|true|0')],
  ['date|timestamp|string', among('"2024-01-05"|"2024-02-29"|"1999-12-31"|""')],
  ['date', among('"13/01/2024"|"05/01/2024"')],
  ['timestamp', among('"2024-01-05T10:30:00Z"|"2024-01-05 10:30:00.25+02:00"')],
  ['time', among('"10:30"|"23:59:59"')],
  ['string|json|clob|char', string],
  ['json|string', nested],
];
const ODD = among(
  'null|"x"|"NULL"|1.5|1e3|true|[1]|{"z":1}|{"z":1,"z":2}|NaN|"2024-02-30"|"7"|3000000000|[[[[[[1]]]]]]',
);
const NAMES = ['a', 'A', 'a long name of over 16 bytes', 'é', 'b"c'];
const cycle = (item) => fc.array(item, { minLength: 7, maxLength: 7 });

/** Records whose members are at the top or inside `o`, and the columns that read them. */
const tables = fc
  .array(fc.tuple(fc.constantFrom(...KINDS), fc.nat(), fc.boolean()), { minLength: 1, maxLength: NAMES.length })
  .chain((kinds) => {
    const values = kinds.map(([[, usual]]) => mostly(mostly(usual, among('null|'), 12), ODD, 100));
    return fc.record({
      columns: fc.constant(
        kinds.map(([[types], pick, isInner], index) => ({
          name: `c${index}`,
          type: types.split('|')[pick % types.split('|').length],
          path: `@${isInner ? '.o' : ''}['${NAMES[index]}']`,
        })),
      ),
      rows: fc.array(fc.tuple(...values), { minLength: 8, maxLength: 40, size: 'max' }),
      spaces: cycle(mostly(among('| '), among('\t|\n|  \r\n '), 10)),
      isTurned: cycle(mostly(fc.constant(false), fc.constant(true), 4)),
    });
  });

function recordsOf({ columns, rows, spaces, isTurned }, isOneLine) {
  return rows.map((values, row) => {
    const space = isOneLine ? spaces[row % 7].replace('\n', '') : spaces[row % 7];
    const object = (members) => `{${(isTurned[row % 7] ? members.toReversed() : members).join(`,${space}`)}${space}}`;
    const name = (index) => JSON.stringify(NAMES[index]).replace('é', row % 3 ? 'é' : '\\u00e9');
    const members = (isInner) =>
      values.flatMap((value, index) =>
        value !== '' && columns[index].path.startsWith('@.o') === isInner ? `${name(index)}:${space}${value}` : [],
      );
    return object([...members(false), `"o":${object(members(true))}`]);
  });
}

const LAYOUTS = [
  ['$', (records) => `${records.join('\n')}\n`],
  ['$[*]', (records) => records.join('\r\n')],
  ['$', (records) => records.join('')],
  ['$', (records) => `[${records.join(',')}]`],
  ['$.items[*]', (records) => `{"n": 1, "items": [\n  ${records.join(',\n  ')}\n], "more": [{"a": 1}, {"a": 2}]}`],
];
const edits = mostly(
  fc.constant([]),
  fc.array(fc.tuple(fc.nat(), fc.nat(2), among('|,|"|\\|{|}|]|:|0|.|-|e|\n|\u0001|\\u12')), { maxLength: 3 }),
  2,
);

describe('the kernel gives what the general reader of JSON gives', () => {
  it('for declared columns, in any layout and however the text is broken', async () => {
    const clauses = fc.record({
      isLenient: mostly(fc.constant(true), fc.constant(false), 5),
      nulls: fc.constantFrom(undefined, ['NA', '-999']),
      extras: fc.subarray([
        { name: 'n', type: 'integer', ordinality: true },
        { name: 'o', type: 'json' },
        { name: 'problem', type: 'json', errors: true },
      ]),
      skipped: fc.nat(1),
      limits: mostly(fc.constant({}), fc.constantFrom({ xmlDepth: 5 }, { fieldLength: 30 }), 8),
    });
    const tally = { rows: 0 };
    const property = fc.asyncProperty(
      fc.record({ table: tables, layout: fc.constantFrom(...LAYOUTS), edits, clauses, pace: eager, sizes: chunking }),
      async ({ table, layout: [path, write], edits, clauses, pace, sizes }) => {
        const { isLenient, nulls, extras, skipped, limits } = clauses;
        const contents = edited(write(recordsOf(table, false)), edits);
        const columns = [...extras, ...table.columns.slice(skipped).map((column) => ({ ...column, nulls }))];
        const spec = { kind: 'json', path, nullLeafOnMissing: isLenient, columns };
        const general = await outcomeOf((context) => readJsonTable(lobOf(contents), spec, context), spec, {}, limits);
        const scan = (context) => scanJsonTable(lobOf(contents, { sizes }), spec, context, () => {}, pace);
        expect(await outcomeOf(scan, spec, tally, limits)).toEqual(general);
      },
    );
    await fc.assert(property, RUNS);
    expect(tally.rows).toBeGreaterThan(RUNS.numRuns * 2);
  });

  const layoutOf = (contents, extent, pace, options = {}) =>
    jsonLayout(lobOf(contents), { options, extent }, contextOf(), pace);
  const typed = ({ spec, evidence }) =>
    spec.columns.map((column, index) => ({ ...column, ...typingOf(evidence[index]), leaves: evidence[index].leaves }));

  it('when it infers columns, from all the rows or from so many', async () => {
    const extents = fc.oneof(fc.constant('all'), fc.integer({ min: 1, max: 30 }));
    const options = fc.constantFrom({}, { nulls: ['-999', 'x'] });
    const property = fc.asyncProperty(
      fc.record({ table: tables, layout: fc.constantFrom(...LAYOUTS), extent: extents, options, pace: eager }),
      async ({ table, layout: [, write], extent, options, pace }) => {
        const contents = write(recordsOf(table, false));
        const general = await layoutOf(contents, extent, NEVER, options);
        const fast = await layoutOf(contents, extent, pace, options);
        expect([fast.rows, fast.shape, typed(fast)]).toEqual([general.rows, general.shape, typed(general)]);
      },
    );
    await fc.assert(property, RUNS);
  });

  it('when it proves a guess over splits, or else it says that the guess was wrong', async () => {
    const tally = { rows: 0, proved: 0 };
    const property = fc.asyncProperty(tables, fc.nat(), fc.nat(), eager, async (table, cut, unused, pace) => {
      const lines = recordsOf(table, true).map((record) => `${record}\n`);
      const layout = { ...(await layoutOf(lines.join(''), 6, NEVER)), complete: false };
      const whole = typed(await layoutOf(lines.join(''), 'all', NEVER));
      const columns = typed(layout).filter((_, index) => index !== unused % 6);
      const spec = { ...layout.spec, columns };
      const at = cut % lines.length;
      const outcomes = [];
      for (const [from, to] of [[0, at], [at]]) {
        const split = { first: from === 0, last: to === undefined, line: from + 1 };
        const request = { layout, spec, guessed: columns.map(() => true), conditions: [], split, stored: true };
        const input = lobOf(lines.slice(from, to).join(''));
        outcomes.push(await outcomeOf((context) => scanJson(input, request, context, pace), spec, tally));
      }
      const proofs = outcomes.map(({ proof }) => proof);
      if (proofs.some(({ outgrown }) => outgrown)) {
        expect(whole).not.toEqual(typed(layout));
        return;
      }

      const paths = (all) => [...new Set(all.flatMap(({ path, hidden }) => (hidden ? [] : path)))];
      expect(paths([...layout.spec.columns, ...proofs.flatMap(({ added }) => added)])).toEqual(paths(whole));
      expect(proofs.map((proof) => proof.lines)).toEqual([at, lines.length - at]);
      const final = columns.map(({ path }) => whole.find((column) => column.path === path));
      const proven = columns.map((_, index) => typingOf(...proofs.map(({ evidence }) => evidence[index])));
      expect(final).toMatchObject(proven);
      if (JSON.stringify(final) !== JSON.stringify(columns)) return;
      tally.proved++;
      const general = await outcomeOf((context) => readJsonTable(lobOf(lines.join('')), spec, context), spec);
      expect(proofs.flatMap(({ misfits }) => misfits)).toEqual([]);
      expect(outcomes.flatMap(({ rows }) => rows)).toEqual(general.rows);
    });
    await fc.assert(property, RUNS);
    expect(tally.proved).toBeGreaterThan(RUNS.numRuns / 5);
    expect(tally.rows).toBeGreaterThan(RUNS.numRuns * 2);
  });
});
