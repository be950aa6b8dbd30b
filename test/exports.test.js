import { expect, test } from 'vitest';
import * as express from '../src/express.js';
import * as s3rows from '../src/index.js';

// A name may be added to these lists, and never taken from them.
test('the package exports what it has promised', () => {
  expect(Object.keys(s3rows).sort().join(' ')).toBe(
    'Fqn Lob Node QueryResults S3RowsError TreeCache arrayTable createConnector defineFunction excelTable jsonTable sqltranslate textTable xmlTable',
  );
  expect(Object.keys(express)).toEqual(['createRouter']);
});

test('a connector has the methods that it has promised', async () => {
  const s3 = s3rows.createConnector({ cache: false });
  expect(Object.keys(s3).sort().join(' ')).toBe(
    'close deleteFile describe getFile getFiles getTextFile getTextFiles list query ready registerFunction saveFile stream translate',
  );
  await s3.close();
});
