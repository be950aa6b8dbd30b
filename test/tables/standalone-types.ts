// Compiled, not run, by standalone.test.js.
import { textTable, xmlTable, type TableRows } from '../../src/tables/standalone.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function rowIs<Expected>(): <Row>(rows: TableRows<Row>, same: Same<Row, Expected>) => void;

rowIs<{ id: number | null; total: bigint | null; day: string | null; n: number }>()(
  textTable('', {
    columns: { id: 'int', total: 'long', day: { type: 'date', format: 'd/M/yyyy' }, n: { ordinality: true } },
  }),
  true,
);

rowIs<{ ok: boolean | null; sizes: (number | null)[] | null }>()(
  xmlTable('', {
    query: '/r',
    columns: [
      { name: 'ok', type: 'boolean', path: '@ok' },
      { name: 'sizes', type: 'integer[]' },
    ],
  }),
  true,
);

// @ts-expect-error There is no such type.
textTable('', { columns: { id: 'integr' } });
