// By itself a socket takes new memory for every read, of 64 KiB at most, and leaves it to the collector.
import type { Agent, ClientRequestArgs } from 'node:http';
import type { Duplex } from 'node:stream';

/** One serves all sockets: HTTP's parser has copied what it keeps by the time that a read's event returns. */
const landing = Buffer.allocUnsafeSlow(256 * 1024);

/** Node's types leave out the method by which an agent opens a socket. */
type Connecting = Agent & { createConnection(options: ClientRequestArgs): Duplex };

/** Has the sockets of an agent read into memory that is used again. */
export function reusingMemory(agent: Agent): Agent {
  const connecting = agent as Connecting;
  const connect = connecting.createConnection.bind(agent);
  connecting.createConnection = (options) => {
    const callback = (length: number): void => void socket.emit('data', landing.subarray(0, length));
    const socket = connect({ ...options, onread: { buffer: landing, callback } } as ClientRequestArgs) as Duplex;
    return socket;
  };
  return agent;
}
