// Three processes and Redis go through one trouble after another, under load. Each test leaves a cluster of three.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ownerOf } from '../../src/cache/views/rendezvous.js';
import { createBackend } from '../../src/connector.js';
import { answersRightly, OBJECTS, startLoad, storeObjects } from './load.js';
import { agreement, eventually, startRig, voteOn } from './rig.js';

const pool = [];
const figures = {};
let rig, redis;

beforeAll(async () => {
  rig = await startRig();
  await storeObjects(rig.store);
  pool.push(...(await Promise.all([rig.startReplica(), rig.startReplica(), rig.startReplica()])));
});

afterAll(async () => {
  console.table(figures);
  await rig.close();
});

const withdraw = (replica) => pool.splice(pool.indexOf(replica), 1)[0];

async function refill() {
  pool.push(await rig.startReplica());
  await agreement(pool);
}

/** Runs `trouble` under load. Its `settle` waits for the pool to agree on a later view, and notes how long that took. */
async function underLoad(name, trouble) {
  const before = await pool[0].status();
  const coordinator = pool.find(({ self }) => self === before.coordinator);
  const member = pool.find((replica) => replica !== coordinator);
  const load = startLoad(pool);
  let milliseconds;
  const note = (since) => (milliseconds = Math.round(performance.now() - since));
  async function settle(since = performance.now()) {
    const status = await agreement(pool, { after: before.viewId });
    note(since);
    return status;
  }
  try {
    await load.more();
    await trouble({ before, coordinator, member, load, settle, note });
    await load.more();
  } finally {
    await load.stop();
  }
  const tally = await load.stop();
  figures[name] = { ...tally, failures: tally.failures.length, milliseconds: milliseconds };
  expect(tally).toMatchObject({ wrong: 0, failures: [] });
}

const states = (state) =>
  eventually(async () => {
    for (const replica of pool) expect((await replica.status()).state).toBe(state);
  });

async function cachedKeys({ cacheDir }, prefix) {
  const backend = createBackend({ ...rig.store.options, cacheDir });
  const entries = await backend.listCache(prefix).finally(() => backend.close());
  return entries.map(({ key }) => key).sort();
}

test('replicas that start without Redis answer, and join when it comes', () =>
  underLoad('Redis down at start', async ({ before, settle }) => {
    expect(before).toMatchObject({ viewId: 0, members: [pool[0].self], state: 'disconnected' });
    redis = await rig.startRedis();
    await settle();
  }));

test('each object is cached by its owner alone', async () => {
  const objects = OBJECTS.map(({ key, rows }) => ({ key: `fresh/${key}`, rows }));
  for (const { key, rows } of objects) await rig.store.put(key, `id,amount\n${rows.join('\n')}\n`);
  for (const object of objects) {
    expect(await Promise.all(pool.map((replica) => answersRightly(replica, object, 500)))).toEqual([true, true, true]);
  }
  const members = pool.map(({ self }) => ({ id: self, url: self }));
  const counts = [];
  for (const replica of pool) {
    const owned = objects.map(({ key }) => key).filter((key) => ownerOf(key, members).url === replica.self);
    await eventually(async () => expect(await cachedKeys(replica, 'fresh/')).toEqual(owned.sort()));
    counts.push(owned.length);
  }
  console.log(`${objects.length} objects, each asked of every replica, are cached ${counts.join(' + ')}.`);
});

test('a member leaves', () =>
  underLoad('member leaves', async ({ before, member, settle }) => {
    const { heard } = await rig.connect(before.cacheName, { id: 'listener', url: 'http://127.0.0.1:1' });
    const ended = withdraw(member).stop();
    const { viewId, members } = await settle();
    expect((await ended).code).toBe(0);
    // The coordinator may see the lease go before it hears the request.
    const request = heard.find(({ type }) => type === 'REQUEST_LEAVE');
    const commands = [request, ...heard.filter((command) => command.type !== 'VOTE' && command !== request)];
    const { cacheName, coordinator } = before;
    expect(commands.slice(0, 3)).toMatchObject([
      { type: 'REQUEST_LEAVE', cacheName, sender: { url: member.self } },
      { type: 'PREPARE_VIEW', cacheName, sender: { url: coordinator }, newViewId: viewId, oldViewId: before.viewId },
      { type: 'COMMIT_VIEW', cacheName, sender: { url: coordinator }, viewId },
    ]);
    const urls = (list) => list.map(({ url }) => url).sort();
    expect([urls(commands[1].oldMembers), urls(commands[1].newMembers)]).toEqual([before.members, members]);
  }));

test('a replica joins', () =>
  underLoad('replica joins', async ({ settle }) => {
    pool.push(await rig.startReplica());
    expect((await settle()).members).toHaveLength(3);
  }));

test('the coordinator leaves', async () => {
  await underLoad('coordinator leaves', async ({ coordinator, settle }) => {
    const ended = withdraw(coordinator).stop();
    await settle();
    expect((await ended).code).toBe(0);
  });
  await refill();
});

test('a member is killed', async () => {
  await underLoad('member killed', async ({ member, settle }) => {
    await withdraw(member).stop('SIGKILL');
    await settle();
  });
  await refill();
});

test('the coordinator hangs, and comes back as a member', () =>
  underLoad('coordinator hangs', async ({ coordinator, settle }) => {
    withdraw(coordinator).child.kill('SIGSTOP');
    const successor = await settle().finally(() => coordinator.child.kill('SIGCONT'));
    await agreement([...pool, coordinator], { after: successor.viewId });
    pool.push(coordinator);
    expect((await coordinator.status()).coordinator).toBe(successor.coordinator);
  }));

test('the coordinator is killed between prepare and commit', async () => {
  await underLoad('coordinator killed mid-view', async ({ before, coordinator, settle }) => {
    let prepare, killedAt;
    let votes = 0;
    // The joiner holds back the last vote until the coordinator is dead.
    async function answer(message, link) {
      if (message.type === 'PREPARE_VIEW') prepare ??= message;
      if (message.type !== 'VOTE' || ++votes !== 3) return;
      killedAt = performance.now();
      await withdraw(coordinator).stop('SIGKILL');
      await link.send(voteOn(prepare, true));
      await link.release();
    }
    const joiner = await rig.connect(before.cacheName, { id: 'slow', url: 'http://127.0.0.1:1' }, { answer });
    await joiner.join();
    await eventually(() => expect(killedAt).toBeDefined());
    const after = await settle(killedAt);
    expect(after.viewId).toBeGreaterThan(prepare.newViewId);
    expect(
      joiner.heard.filter(({ type, viewId }) => type.endsWith('_VIEW') && viewId === prepare.newViewId),
    ).toMatchObject([{ type: 'ROLLBACK_VIEW', sender: { url: after.coordinator } }]);
  });
  await refill();
});

test.each([
  ['refused', (message, link) => link.send(voteOn(message, false))],
  ['unanswered', () => {}],
])('a view whose prepare is %s rolls back', (how, vote) =>
  underLoad(`prepare ${how}`, async ({ before, load, note }) => {
    const answer = (message, link) => message.type === 'PREPARE_VIEW' && vote(message, link);
    const joiner = await rig.connect(before.cacheName, { id: how, url: 'http://127.0.0.1:1' }, { answer });
    const commands = () => joiner.heard.map(({ type }) => type).filter((type) => type !== 'VOTE');
    const askedAt = performance.now();
    await joiner.join();
    await eventually(() => expect(commands()).toContain('ROLLBACK_VIEW'));
    note(askedAt);
    await joiner.link.release();
    await load.more();
    expect(commands().slice(0, 3)).toEqual(['REQUEST_JOIN', 'PREPARE_VIEW', 'ROLLBACK_VIEW']);
    expect(await agreement(pool)).toEqual(before);
    joiner.link.close();
  }),
);

test('Redis is killed, and restarts with nothing', () =>
  underLoad('Redis restarted', async ({ load, settle }) => {
    await redis.stop('SIGKILL');
    await states('disconnected');
    await load.more();
    redis = await rig.startRedis();
    await settle();
  }));

test('Redis hangs, and a replica still stops cleanly', () =>
  underLoad('Redis hangs', async ({ member, settle }) => {
    redis.child.kill('SIGSTOP');
    await states('disconnected');
    expect((await withdraw(member).stop()).code).toBe(0);
    redis.child.kill('SIGCONT');
    await settle();
  }));
