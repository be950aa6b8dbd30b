import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import tls from 'node:tls';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '../../ceph/certificate.mjs';
import { freePort } from '../../localstack/localstack.mjs';
import { Link } from '../../src/cache/views/link.js';
import { Signer } from '../../src/cache/views/signer.js';
import { start } from '../support/command.js';
import { listening, relay } from '../support/sockets.js';
import { eventually } from './rig.js';

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 's3rows-link-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function startRedis() {
  const port = await freePort();
  const redis = start(['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', newFolder()], {
    program: ['redis-server'],
  });
  onTestFinished(() => redis.stop('SIGKILL'));
  await redis.printed('stdout', /Ready to accept connections/);
  return port;
}

async function open(redisUrl) {
  const self = { id: 'one', url: 'http://127.0.0.1:1' };
  const link = await Link.open({ redisUrl, signer: new Signer('secret', 'cache'), self, leaseMilliseconds: 30_000 });
  onTestFinished(() => link.close());
  return link;
}

test('a link follows its address to the new primary once the old one is demoted', async () => {
  const [old, next, nowhere] = [await startRedis(), await startRedis(), await freePort()];
  let primary = old;
  const address = await listening(net.createServer((socket) => relay(socket, primary)));
  onTestFinished(address.close);
  const link = await open(`redis://127.0.0.1:${address.port}`);
  const heard = [];
  link.on('message', ({ type }) => heard.push(type));
  await eventually(() => link.renew());

  primary = next;
  const administrator = new Redis(old, '127.0.0.1');
  await administrator.replicaof('127.0.0.1', nowhere).finally(() => administrator.disconnect());
  await expect(link.renew()).rejects.toThrow('READONLY');
  await eventually(() => link.renew());
  await link.send({ type: 'REQUEST_LEAVE' });
  await eventually(() => expect(heard).toEqual(['REQUEST_LEAVE']));
});

test('rediss:// names its server', async () => {
  const { certFile, keyFile } = makeCertificate(newFolder());
  const names = [];
  const SNICallback = (name, done) => names.push(name) && done();
  const server = await listening(
    tls.createServer({ cert: readFileSync(certFile), key: readFileSync(keyFile), SNICallback }),
  );
  onTestFinished(server.close);
  await open(`rediss://localhost:${server.port}`);
  await eventually(() => expect(names).toContain('localhost'));
});
