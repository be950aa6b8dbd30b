import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { createConnector } from '../../../src/index.js';
import { agree, ourAnswer, queriesOf } from './answers.js';

const connector = createConnector({ cache: false });
afterAll(() => connector.close());

const lines = readFileSync(new URL('../../data/teiid-answers.jsonl', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n');
const byName = new Map();
for (const record of lines.map((line) => JSON.parse(line))) {
  const name = record.call.split('(')[0];
  byName.set(name, [...(byName.get(name) ?? []), record]);
}

describe('answers recorded from Teiid 16', () => {
  test.each([...byName.keys()])('%s', async (name) => {
    const wrong = [];
    for (const [index, record] of byName.get(name).entries()) {
      // Literal and column arguments take turns.
      const sql = queriesOf(record)[index % 2];
      const expected = record.ours ?? record.teiid;
      const actual = await ourAnswer(connector, sql);
      if (!agree(actual, expected)) wrong.push({ sql, expected, actual });
    }
    expect(wrong).toEqual([]);
  });
});
