import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, describe, expect, test } from 'vitest';
import { FUNCTIONS, findFunction } from '../../src/functions/catalog.js';
import { referencePage } from '../../src/functions/reference-page.js';
import { createConnector, sqltranslate } from '../../src/index.js';

const folder = mkdtempSync(join(tmpdir(), 's3rows-catalog-'));
const vdb = join(folder, 'examples.ddl');
writeFileSync(vdb, FUNCTIONS.map(({ example }) => example?.ddl ?? '').join(''));
const connector = createConnector({ vdb, cache: false });
afterAll(async () => {
  await connector.close();
  rmSync(folder, { recursive: true });
});

const matching = (result) => (result instanceof RegExp ? expect.stringMatching(result) : result);

/** The example with its literals moved into columns, which keeps a template from seeing their values. */
function overColumns(sql) {
  const columns = ['1 AS one'];
  const call = sql.replace(/\{\w+ '[^']*'\}|X?'(?:[^']|'')*'|(?<![\w.])-?\d[\d.]*/g, (literal) => {
    columns.push(`${literal} AS a${columns.length}`);
    return `a${columns.length - 1}`;
  });
  return `SELECT CAST(${call} AS string) FROM (SELECT ${columns} UNION ALL SELECT ${columns}) t`;
}

describe('the catalog', () => {
  const callable = FUNCTIONS.filter(({ translatedOnly }) => !translatedOnly);

  test.each(callable)('the example of $name works', async ({ example }) => {
    const { rows } = await connector.query(`SELECT CAST(${example.sql} AS string)`);
    expect(rows).toEqual([[matching(example.result)]]);
  });

  // The query of XMLQUERY is a literal by its grammar, and so is a unit.
  const takingLiterals = ['XMLQUERY', 'DATE_DIFF', 'DATE_TRUNC'];
  const takingColumns = callable.filter(
    ({ name, signatures, hidden }) => signatures.length > 0 && !hidden && !takingLiterals.includes(name),
  );

  test.each(takingColumns)('the example of $name works on columns', async ({ example }) => {
    const row = [matching(example.result)];
    expect((await connector.query(overColumns(example.sql))).rows).toEqual([row, row]);
  });

  test.each(FUNCTIONS.filter(({ translatedOnly }) => translatedOnly))(
    'the example of $name works translated',
    async ({ example }) => {
      const database = await DuckDBInstance.create(':memory:');
      const result = await (await database.connect()).runAndReadAll(sqltranslate(`SELECT ${example.sql}`, 'DUCKDB'));
      database.closeSync();
      expect(String(result.getRows()[0][0])).toBe(example.result);
    },
  );

  test('each name and alias finds its own entry, in any case', () => {
    for (const definition of FUNCTIONS) {
      for (const name of [definition.name, ...(definition.aliases ?? [])])
        expect(findFunction(name.toLowerCase())).toBe(definition);
    }
  });

  test('docs/functions.md is current', () => {
    const page = readFileSync(new URL('../../docs/functions.md', import.meta.url), 'utf8');
    expect(page, 'Run node scripts/write-function-reference.mjs').toBe(referencePage(FUNCTIONS));
  });
});
