import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** Listens on loopback. `close` also ends the connections. */
export async function listening(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

/** Joins a socket to a port of loopback, both ways. `carry` takes the bytes up. */
export function relay(socket, port, carry = (from, to) => from.pipe(to)) {
  const upstream = connect(port, '127.0.0.1').on('error', () => socket.destroy());
  socket.on('close', () => upstream.destroy());
  upstream.pipe(socket);
  return carry(socket, upstream);
}

/** A way to a port of loopback on which all connections together send at most `bytesASecond`. */
export function startSlowLink(port, bytesASecond) {
  let freeAt = 0;
  async function carry(from, to) {
    for await (const chunk of from) {
      freeAt = Math.max(freeAt, performance.now()) + (chunk.length / bytesASecond) * 1000;
      await sleep(freeAt - performance.now());
      to.write(chunk);
    }
  }
  return listening(createServer((socket) => relay(socket, port, carry).catch(() => {})));
}
