import { test } from 'vitest';
import { createConnector } from '../src/index.js';
import { environmentOf } from './support/command.js';
import { expectExampleToWork } from './support/drop-folder.js';
import { startStore } from './support/store.js';

test('the example turns a drop folder into Parquet and a list of rejects', async ({ onTestFinished }) => {
  const store = await startStore();
  const connector = createConnector({ ...store.options, cache: false });
  onTestFinished(() => connector.close().then(() => store.close()));
  await expectExampleToWork(connector, 'orders/', environmentOf(store.options));
});
