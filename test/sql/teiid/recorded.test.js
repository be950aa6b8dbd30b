import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { useConnector } from '../../support/connector.js';
import { ourAnswer } from './answers.js';
import { DDL } from './tables.js';

const db = useConnector();
let connector;
beforeAll(() => {
  connector = db.connect({ vdb: db.file('tables.ddl', DDL) });
});

const lines = readFileSync(new URL('../../data/teiid-queries.jsonl', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n');

test.each(lines.map((line) => JSON.parse(line)))(
  "query $seed gives Teiid 16's recorded rows",
  async ({ sql, teiid }) => {
    expect({ sql, ...(await ourAnswer(connector, sql)) }).toEqual({ sql, ...teiid });
  },
);
