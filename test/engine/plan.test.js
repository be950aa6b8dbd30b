import { expect, test } from 'vitest';
import { useConnector } from '../support/connector.js';

const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const db = useConnector({
  'n.csv': 'n\n5\n300\n',
  ...Object.fromEntries(
    numbered(12, (file) => [
      `parts/${String(file).padStart(2, '0')}.csv`,
      `id\n${numbered(400, (row) => file * 400 + row).join('\n')}\n`,
    ]),
  ),
});

const STEP = 'CASE WHEN n > 9 THEN n - 1 ELSE n END AS n';

// Work that doubled with each step would never end.
test('a long chain of WITH steps under a WHERE is answered', async () => {
  const steps = numbered(200, (index) => `s${index + 1} AS (SELECT ${STEP} FROM s${index})`);
  const sql = `WITH s0 AS (SELECT n FROM 'n.csv'), ${steps.join(', ')} SELECT n FROM s200 WHERE n > 9`;
  expect(await db.rows(sql)).toEqual([[100]]);
});

test('a deep nest of derived tables under a WHERE is answered', async () => {
  const from = numbered(200, () => STEP).reduce((inner, step) => `(SELECT ${step} FROM ${inner}) t`, "'n.csv'");
  const s3 = db.connect({ limits: { sqlDepth: 1000 } });
  expect((await s3.query(`SELECT n FROM ${from} WHERE n > 9`)).rows).toEqual([[100]]);
});

test.each([
  ["'parts/*.csv' p, LATERAL (SELECT p.id + 1 AS next) x", 1],
  ["'parts/*.csv' p, LATERAL (SELECT p.id AS next UNION ALL SELECT p.id + 1) x", 2],
  ["'parts/*.csv' p, LATERAL (SELECT n FROM 'n.csv' WHERE n + p.id > 0) x", 2],
  ["'parts/*.csv' p LEFT JOIN LATERAL (SELECT MAX(n) AS most FROM 'n.csv' WHERE n < p.id) x ON true", 1],
  ["(EXEC getTextFiles('parts/*.csv')) f, LATERAL (SELECT id FROM TEXTTABLE(f.file COLUMNS id integer HEADER) t) p", 1],
])('the rows of %s come in the order of the keys', async (from, times) => {
  const ids = (await db.rows(`SELECT p.id FROM ${from}`)).flat();
  expect(ids).toEqual(numbered(4800 * times, (index) => Math.floor(index / times)));
});
