import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Coordinator } from '../../src/cache/views/coordinator.js';
import { causeOf } from '../../src/cache/views/link.js';
import { Participant } from '../../src/cache/views/participant.js';
import { ownerOf } from '../../src/cache/views/rendezvous.js';
import { cacheNameOf, SIGNATURE_MILLISECONDS, Signer } from '../../src/cache/views/signer.js';

const memberOf = (id) => ({ id, url: `http://${id}.test` });
const [A, B, C, D] = ['a', 'b', 'c', 'd'].map(memberOf);
const LEASE = 5000;

afterEach(() => vi.useRealTimers());

describe('owners', () => {
  const subjects = Array.from({ length: 4000 }, (_, index) => `sales/${index}.csv`);

  test('are spread evenly', () => {
    for (const member of [A, B, C, D]) {
      const share = subjects.filter((subject) => ownerOf(subject, [A, B, C, D]) === member).length / subjects.length;
      expect(share).toBeCloseTo(0.25, 1);
    }
  });

  test('do not depend on the order of the members, and change only for the subjects of one that goes', () => {
    const lists = fc.shuffledSubarray([A, B, C, D], { minLength: 1 });
    const property = fc.property(fc.string({ unit: 'binary' }), lists, (subject, members) => {
      const owner = ownerOf(subject, [A, B, C, D]);
      expect(members.includes(owner) ? [owner] : members).toContain(ownerOf(subject, members));
      expect(ownerOf(subject, members.toReversed())).toBe(ownerOf(subject, members));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('stay with a replica that restarts at its URL', () => {
    const urls = (members) => subjects.map((subject) => ownerOf(subject, members).url);
    expect(urls([A, { ...B, id: 'restarted' }, C])).toEqual(urls([A, B, C]));
  });
});

describe('a signature', () => {
  const signer = new Signer('the secret', 'cache');
  const value = { name: 'Zoë', roles: ['read'] };

  test('holds for the same secret, cache and purpose alone', () => {
    const text = signer.sign('request', value);
    expect(text).toMatch(/^[\w.-]+$/);
    expect(new Signer('the secret', 'cache').verify('request', text)).toEqual(value);
    expect(new Signer('another secret', 'cache').verify('request', text)).toBeUndefined();
    expect(new Signer('the secret', 'another').verify('request', text)).toBeUndefined();
    expect(signer.verify('message', text)).toBeUndefined();
  });

  test('is broken by any change', () => {
    const text = signer.sign('lease', value);
    const changed = [...text].map((old, at) => text.slice(0, at) + (old === 'A' ? 'B' : 'A') + text.slice(at + 1));
    for (const other of [...changed, `${text}.`, text.slice(0, -1), `é${text.slice(1)}`, '', '.', null, undefined]) {
      expect(signer.verify('lease', other)).toBeUndefined();
    }
  });

  test.each([1, -1])('lapses when the clocks are too far apart (%i)', (direction) => {
    vi.useFakeTimers({ now: 1e12 });
    const text = signer.sign('message', value);
    vi.setSystemTime(1e12 + direction * SIGNATURE_MILLISECONDS);
    expect(signer.verify('message', text)).toEqual(value);
    vi.setSystemTime(1e12 + direction * (SIGNATURE_MILLISECONDS + 1));
    expect(signer.verify('message', text)).toBeUndefined();
  });
});

test("a cache's name depends on the secret and the configuration", () => {
  const names = [cacheNameOf('s', 'c'), cacheNameOf('s', 'c'), cacheNameOf('t', 'c'), cacheNameOf('s', 'd')];
  expect(names.map((name) => name === names[0])).toEqual([true, true, false, false]);
});

test("only the code of Redis' failure is told", () => {
  expect(causeOf(new Error("ERR unknown command 'AUTH', with args beginning with: 'hunter2'"))).toBe('ERR');
  expect(causeOf(Object.assign(new Error('connect failed'), { code: 'ECONNREFUSED' }))).toBe('ECONNREFUSED');
  expect(causeOf(new Error('Command timed out'))).toBe('ETIMEDOUT');
});

describe('a participant', () => {
  const prepare = (newViewId, newMembers) => ({ type: 'PREPARE_VIEW', sender: A, newViewId, newMembers });

  test('uses a prepared view only once it is committed', () => {
    const participant = new Participant(B);
    expect(participant.receive(prepare(1, [A, B]))).toMatchObject({ viewId: 1, prepared: true });
    participant.receive({ type: 'COMMIT_VIEW', viewId: 2 });
    expect(participant.view).toEqual({ id: 0, members: [B] });
    participant.receive({ type: 'COMMIT_VIEW', viewId: 1 });
    expect(participant.view).toEqual({ id: 1, members: [A, B] });
  });

  test('never commits a view that was rolled back or overtaken, nor prepares its id again', () => {
    const participant = new Participant(B);
    participant.receive(prepare(1, [A, B]));
    participant.receive(prepare(2, [B, C]));
    participant.receive({ type: 'ROLLBACK_VIEW', viewId: 2 });
    expect(participant.receive(prepare(2, [B, C]))).toMatchObject({ prepared: false, highestViewId: 2 });
    for (const viewId of [1, 2]) participant.receive({ type: 'COMMIT_VIEW', viewId });
    expect(participant.view.id).toBe(0);
  });

  test('has no vote on a view that leaves it out', () => {
    expect(new Participant(B).receive(prepare(1, [A, C]))).toBeUndefined();
  });
});

describe('a coordinator', () => {
  /** A coordinates real participants, of which B has joined. `faults` changes or drops a member's vote. */
  async function cluster() {
    vi.useFakeTimers();
    const participants = new Map([A, B, C, D].map((member) => [member, new Participant(member)]));
    const state = { decrees: [], dead: [], faults: new Map(), isDeposed: false };
    function publish(sender, content) {
      const votes = [...participants].map(([member, each]) => [member, each.receive({ ...content, sender })]);
      coordinator.receive({ ...content, sender });
      for (const [member, vote] of votes) {
        const sent = vote && (state.faults.get(member) ?? ((same) => same))(vote);
        if (sent) publish(member, sent);
      }
    }
    const authority = {
      living: async (members) => members.filter((member) => !state.dead.includes(member)),
      async decree(command) {
        if (state.isDeposed) return false;
        state.decrees.push(command);
        publish(A, command);
        return true;
      },
    };
    const coordinator = new Coordinator(participants.get(A), authority, LEASE);
    const join = (...members) => members.forEach((member) => publish(member, { type: 'REQUEST_JOIN', viewId: 0 }));
    /** The commands of one turn of the coordinator, in short. */
    async function turn(isOwnView = true) {
      state.decrees.length = 0;
      await Promise.all([coordinator.reconcile(isOwnView), vi.advanceTimersByTimeAsync(LEASE / 2)]);
      return state.decrees.map(({ type, viewId, newViewId, newMembers }) =>
        newMembers ? `${type} ${newViewId} ${newMembers.map(({ id }) => id).join('')}` : `${type} ${viewId}`,
      );
    }
    join(B);
    expect(await turn(false)).toEqual(['PREPARE_VIEW 1 ab', 'COMMIT_VIEW 1']);
    return { state, participants, publish, join, turn };
  }

  test('commits once all have prepared, and then rests', async () => {
    const { state, participants, join, turn } = await cluster();
    join(C, D);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 abcd', 'COMMIT_VIEW 2']);
    expect(state.decrees[0]).toMatchObject({ oldViewId: 1, oldMembers: [A, B] });
    for (const { view } of participants.values()) expect(view).toEqual({ id: 2, members: [A, B, C, D] });
    expect(await turn()).toEqual([]);
  });

  test.each([
    ['refuses', (vote) => ({ ...vote, prepared: false })],
    ['is silent', () => undefined],
  ])('rolls back when a member %s, and goes on without it for a while', async (_, fault) => {
    const { state, participants, join, turn } = await cluster();
    state.faults.set(C, fault);
    join(C, D);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 abcd', 'ROLLBACK_VIEW 2']);
    expect(participants.get(B).view).toEqual({ id: 1, members: [A, B] });
    expect(await turn()).toEqual(['PREPARE_VIEW 3 abd', 'COMMIT_VIEW 3']);
    state.faults.clear();
    await vi.advanceTimersByTimeAsync(LEASE);
    join(C);
    expect(await turn()).toEqual(['PREPARE_VIEW 4 abdc', 'COMMIT_VIEW 4']);
  });

  test('tries a higher id when a member has seen one', async () => {
    const { participants, join, turn } = await cluster();
    participants.get(B).highestViewId = 7;
    join(C);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 abc', 'ROLLBACK_VIEW 2']);
    expect(await turn()).toEqual(['PREPARE_VIEW 8 abc', 'COMMIT_VIEW 8']);
  });

  test('drops a member that asks to leave, or whose lease ran out', async () => {
    const { state, publish, join, turn } = await cluster();
    publish(B, { type: 'REQUEST_LEAVE' });
    join(C);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 ac', 'COMMIT_VIEW 2']);
    state.dead.push(C);
    expect(await turn()).toEqual(['PREPARE_VIEW 3 a', 'COMMIT_VIEW 3']);
  });

  test('installs the view anew for a member that missed it', async () => {
    const { join, turn } = await cluster();
    join(B);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 ab', 'COMMIT_VIEW 2']);
  });

  test("rolls back its predecessor's unfinished view", async () => {
    const { publish, turn } = await cluster();
    publish(C, { type: 'PREPARE_VIEW', newViewId: 2, newMembers: [A, B, C] });
    expect(await turn(false)).toEqual(['ROLLBACK_VIEW 2', 'PREPARE_VIEW 3 ab', 'COMMIT_VIEW 3']);
  });

  test('commits nothing once it has lost its lease', async () => {
    const { state, participants, join, turn } = await cluster();
    state.faults.set(C, (vote) => ((state.isDeposed = true), vote));
    join(C);
    expect(await turn()).toEqual(['PREPARE_VIEW 2 abc']);
    expect(participants.get(B).view.id).toBe(1);
  });
});
