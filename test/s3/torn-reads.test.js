import { expect, test } from 'vitest';
import { failureOf, useConnector } from '../support/connector.js';
import { inTurn } from '../support/fault-proxy.js';

const db = useConnector();

/** The reply that a store sends when the object is overwritten in place between its headers and its body. */
const torn = (key, contents) => ({
  async edit(reply) {
    await db.store.put(key, contents);
    reply.body = Buffer.from(contents).subarray(-reply.body.length);
  },
});

test('a small object is fetched again', async () => {
  await db.store.put('small', 'old');
  db.proxy.rule = inTurn([torn('small', 'new and longer')]);
  expect(await (await db.s3.getTextFile({ name: 'small' })).file.text()).toBe('new and longer');
});

test.each([
  ['listed', 10, (s3) => s3.getFiles({ pattern: 'list*' }).then(([row]) => row)],
  ['large', 2 ** 20 + 10, (s3) => s3.getFile({ name: 'large' })],
])('a %s object fails before its last chunk', async (key, size, open) => {
  await db.store.put(key, 'o'.repeat(size));
  db.proxy.rule = undefined;
  const { file } = await open(db.s3);
  db.proxy.rule = inTurn([torn(key, 'n'.repeat(size))], ({ headers }) => headers.range?.endsWith(`-${size - 1}`));
  expect((await failureOf(file.bytes())).code).toBe('object_changed');
});

test('an ETag that is not an MD5 costs one more request, and no failure', async () => {
  await db.store.put('opaque', 'text');
  db.proxy.resetCounts();
  db.proxy.rule = () => ({ withoutHeaders: ['if-match'], edit: (reply) => void (reply.headers.etag = '"opaque"') });
  expect([await (await db.s3.getTextFile({ name: 'opaque' })).file.text(), db.proxy.counts.requests]).toEqual([
    'text',
    2,
  ]);
});
