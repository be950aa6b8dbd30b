// Queries whose answers are known, sent in turn to each replica as a load balancer would.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';

const CLIENTS = 3;

/** Objects with different rows. */
export const OBJECTS = Array.from({ length: 24 }, (_, number) => ({
  key: `load/${number}.csv`,
  rows: Array.from({ length: 300 + number }, (_, id) => [id, (id * 7919 + number * 104_729) % 1000]),
}));

export const storeObjects = (store) =>
  Promise.all(OBJECTS.map(({ key, rows }) => store.put(key, `id,amount\n${rows.join('\n')}\n`)));

/** Whether a replica gives the right rows of an object. It throws when there is no whole reply of rows. */
export async function answersRightly(replica, { key, rows }, least) {
  const sql = `SELECT t.id, t.amount FROM (EXEC getTextFile(name=>?)) f,
    TEXTTABLE(f.file COLUMNS id integer, amount integer HEADER) t WHERE t.amount >= ? ORDER BY t.id`;
  const response = await replica.query({ sql, params: [key, least] });
  if (!response.ok) throw new Error(await response.text());
  const expected = rows.filter(([, amount]) => amount >= least);
  return isDeepStrictEqual((await response.json()).rows, expected);
}

/**
 * Keeps querying the replicas in `pool`, which may change. A request is `cut` when the very replica that it was sent to
 * has been taken from the pool and stopped; any other request without an answer is a failure.
 */
export function startLoad(pool) {
  const tally = { queries: 0, wrong: 0, cut: 0, failures: [] };
  let turn = 0;
  let isStopped = false;
  async function client() {
    while (!isStopped) {
      const number = turn++;
      const replica = pool[number % pool.length];
      const object = OBJECTS[Math.floor(number / pool.length) % OBJECTS.length];
      try {
        if (!(await answersRightly(replica, object, number % 1000))) tally.wrong++;
      } catch (error) {
        if (pool.includes(replica)) tally.failures.push(String(error.cause ?? error));
        else tally.cut++;
      }
      tally.queries++;
      await sleep(10);
    }
  }
  const clients = Array.from({ length: CLIENTS }, client);
  return {
    /** Resolves when each replica has had a good many more queries. */
    async more() {
      for (const goal = tally.queries + 36; tally.queries < goal;) await sleep(10);
    },
    async stop() {
      isStopped = true;
      await Promise.all(clients);
      return tally;
    },
  };
}
