import { expect, test } from 'vitest';
import { useConnector } from '../support/connector.js';

const IDS = Array.from({ length: 12 }, (_, id) => id);

// Each scale makes a table of another shape, and the engine reads those side by side.
const part = (id) => [`g/${String(id).padStart(2, '0')}.csv`, `id,k,d\n${id},1,${['1.5', '0.125', '4'][id % 3]}\n`];
const db = useConnector({ 'a.csv': 'k\n1\n', ...Object.fromEntries(IDS.map(part)) });

const MATCHES = "SELECT id, d FROM 'g/*.csv' g WHERE g.k = a.k";

test.each([
  [MATCHES, IDS],
  [`${MATCHES} LIMIT 5`, IDS.slice(0, 5)],
  [`SELECT * FROM (${MATCHES}) m`, IDS],
  [`${MATCHES} UNION ALL ${MATCHES}`, [...IDS, ...IDS]],
])('a correlated query keeps file order: %s', async (query, ids) => {
  for (let run = 0; run < 4; run++) {
    const rows = await db.rows(`SELECT l.id, l.d FROM 'a.csv' a, LATERAL (${query}) l`);
    expect(rows.map(([id]) => id)).toEqual(ids);
  }
});
