// Outside COPY, a declared decimal is the type of a Parquet or Arrow result, and widens for a value that needs more.
import { buffer } from 'node:stream/consumers';
import { tableFromIPC } from '@uwdata/flechette';
import { parquetMetadata } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { backendOf } from '../../src/connector.js';
import { fileBytes } from '../../src/output/file.js';
import { useConnector } from '../support/connector.js';

const db = useConnector();

/** The last of the rows has the value, and the others 1. */
const SOURCES = {
  'one row': (value) => `(VALUES (${value})) AS v (x)`,
  'a result that waits in a file': (value) =>
    `(SELECT CASE WHEN n = 110000 THEN ${value} ELSE 1 END AS x FROM generate_series(1, 110000) AS s (n)) AS v`,
};

async function written(format, sql) {
  const cursor = await backendOf(db.s3).open(sql);
  const bytes = new Uint8Array(await buffer(fileBytes(cursor, { format })).finally(() => cursor.close()));
  const itemOf = (type) => type.children?.[0].type ?? type;
  const { precision, scale } =
    format === 'arrow'
      ? itemOf(tableFromIPC(bytes).schema.fields[0].type)
      : parquetMetadata(bytes.buffer).schema.at(-1);
  return { bytes, type: [precision, scale], warnings: cursor.warnings.map(({ code }) => code) };
}

async function lastValue(format, bytes, scale) {
  if (format === 'arrow') {
    const column = tableFromIPC(bytes, { useDecimalInt: true }).getChildAt(0);
    return Number(column.at(column.length - 1)) / 10 ** scale;
  }
  await db.store.put('written.parquet', bytes);
  return Number((await db.rows(`SELECT x FROM 'written.parquet' WHERE x <> 1`))[0][0]);
}

describe.each(['parquet', 'arrow'])('%s', (format) => {
  describe.each(Object.keys(SOURCES))('of %s', (source) => {
    test.each([
      ['1.5', [5, 3], []],
      ['0.12500', [5, 3], []],
      ['0.0625', [6, 4], ['decimal_widened']],
      ['-1234.5', [7, 3], ['decimal_widened']],
    ])('holds %s as decimal%j', async (value, type, warnings) => {
      const result = await written(format, `SELECT CAST(x AS decimal(5, 3)) AS x FROM ${SOURCES[source](value)}`);
      expect(result).toMatchObject({ type, warnings });
      expect(await lastValue(format, result.bytes, type[1])).toBe(Number(value));
    });
  });

  test.each([
    ['1.5', [5, 3], []],
    ['-1234.5625', [8, 4], ['decimal_widened']],
  ])('holds %s in an array as decimal%j', async (value, type, warnings) => {
    const result = await written(format, `SELECT CAST((1, NULL, ${value}) AS decimal(5, 3)[]) AS x`);
    expect(result).toMatchObject({ type, warnings });
  });

  test('keeps the type with no rows, and with only nulls', async () => {
    for (const condition of ['true', 'false']) {
      const { type } = await written(format, `SELECT CAST(NULL AS decimal(5, 3)) AS x WHERE ${condition}`);
      expect(type).toEqual([5, 3]);
    }
  });
});
