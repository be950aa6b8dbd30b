// A private Redis, a store and replicas of the built command, all on loopback.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { freePort } from '../../localstack/localstack.mjs';
import { Link } from '../../src/cache/views/link.js';
import { ownerOf } from '../../src/cache/views/rendezvous.js';
import { Signer } from '../../src/cache/views/signer.js';
import { environmentOf, start } from '../support/command.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { clientOf } from '../support/service.js';
import { startStore } from '../support/store.js';

export const SECRETS = {
  cluster: 'the-secret-of-the-cluster',
  redis: 'the-password-of-redis',
  token: 'the-token-of-the-owner',
  reader: 'the-token-of-a-reader',
  guest: 'the-token-of-a-guest',
};

/** Shorter than the default, since many tests wait for one to run out. */
export const LEASE_MILLISECONDS = 3000;

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 });

export const bearer = (token = SECRETS.token) => ({ authorization: `Bearer ${token}` });

/** A key that `owner` owns among the replicas at `urls`. */
export function keyOwnedBy(owner, urls, prefix) {
  const members = urls.map((url) => ({ id: url, url }));
  for (let number = 0; ; number++) {
    const key = `${prefix}-${number}.csv`;
    if (ownerOf(key, members).url === owner) return key;
  }
}

/** Waits until the replicas are members of one view, of exactly themselves and `others`, and gives its status. */
export function agreement(replicas, { after = 0, others = [] } = {}) {
  const members = [...replicas.map(({ self }) => self), ...others].sort();
  return eventually(async () => {
    const all = await Promise.all(replicas.map((replica) => replica.status()));
    const [{ viewId, coordinator }] = all;
    expect(viewId).toBeGreaterThan(after);
    for (const status of all) expect(status).toMatchObject({ state: 'member', viewId, members, coordinator });
    return all[0];
  });
}

/** Redis is not yet running: `startRedis` starts it, always on the same port and with nothing in it. */
export async function startRig() {
  const folder = await mkdtemp(join(tmpdir(), 's3rows-cluster-'));
  const store = await startStore();
  const proxy = await startFaultProxy(store.endpoint);
  const port = await freePort();
  const redisUrl = `redis://:${SECRETS.redis}@127.0.0.1:${port}`;
  const processes = [];
  const replicas = [];
  const links = [];

  async function startRedis() {
    const settings = { port, bind: '127.0.0.1', save: '', dir: folder, requirepass: SECRETS.redis };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    const redis = start(args, { program: ['redis-server'] });
    processes.push(redis);
    await redis.printed('stdout', /Ready to accept connections/);
    return redis;
  }

  async function startReplica(args = [], env = {}) {
    const cacheDir = await mkdtemp(join(folder, 'cache-'));
    const lease = String(LEASE_MILLISECONDS / 1000);
    const running = start(['serve', '--port', '0', '--cache-dir', cacheDir, '--lease-seconds', lease, ...args], {
      env: {
        ...environmentOf({ ...store.options, endpoint: proxy.endpoint }),
        // A killed replica cannot remove its scratch files.
        TMPDIR: folder,
        S3ROWS_CLUSTER: redisUrl,
        S3ROWS_CLUSTER_SECRET: SECRETS.cluster,
        S3ROWS_TOKEN: SECRETS.token,
        S3ROWS_TOKENS: `reader:read+audit:${SECRETS.reader},guest::${SECRETS.guest}`,
        ...env,
      },
    });
    processes.push(running);
    replicas.push(running);
    const client = clientOf(await running.listening());
    const get = (path) => client.send(path, { headers: bearer() });
    const status = async () => (await get('/v1/cluster')).json();
    return {
      ...running,
      ...client,
      cacheDir,
      status,
      self: (await status()).self,
      query: (body, { search = '', headers, ...init } = {}) =>
        client.post(`/v1/query${search}`, body, { headers: { ...bearer(), ...headers }, ...init }),
      async metric(name) {
        const lines = (await (await get('/metrics')).text()).split('\n');
        return Number(lines.find((line) => line.startsWith(`s3rows_${name} `))?.split(' ')[1] ?? 0);
      },
    };
  }

  /** Connects to Redis as a member does. `heard` lists the messages; `answer` is told of each. */
  async function connect(cacheName, self, { secret = SECRETS.cluster, answer } = {}) {
    const signer = new Signer(secret, cacheName);
    const link = await Link.open({ redisUrl, signer, self, leaseMilliseconds: 10 * LEASE_MILLISECONDS });
    const heard = [];
    link.on('message', (message) => (heard.push(message), answer?.(message, link)));
    links.push(link);
    await eventually(() => link.renew());
    return {
      link,
      heard,
      signer,
      join: () => link.send({ type: 'REQUEST_JOIN', viewId: 0 }),
      leave: () => link.release().then(() => link.send({ type: 'REQUEST_LEAVE' })),
    };
  }

  /** Ends everything, and checks that no replica printed a secret. */
  async function close() {
    for (const link of links) link.close();
    await Promise.all(processes.map((each) => each.stop('SIGKILL')));
    await proxy.close();
    await store.close();
    await rm(folder, { recursive: true, force: true });
    for (const { stdout, stderr } of await Promise.all(replicas.map(({ ended }) => ended))) {
      for (const secret of Object.values(SECRETS)) expect(stdout + stderr).not.toContain(secret);
    }
  }

  return { store, proxy, redisUrl, startRedis, startReplica, connect, close };
}

export const voteOn = ({ newViewId }, prepared) => ({ type: 'VOTE', viewId: newViewId, prepared, highestViewId: 0 });
