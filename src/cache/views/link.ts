// All that the replicas keep in Redis: a lease each, the coordinator's lease, and one channel.
import { EventEmitter } from 'node:events';
import { isIP } from 'node:net';
import type { Redis, RedisOptions } from 'ioredis';
import { S3RowsError, messageOf } from '../../core/errors.js';
import type { Command, Member, Message, Vote } from './commands.js';
import type { Authority } from './coordinator.js';
import type { Signer } from './signer.js';

export interface LinkSettings {
  readonly redisUrl: string;
  readonly signer: Signer;
  readonly self: Member;
  readonly leaseMilliseconds: number;
}

/** Who coordinates, and the last view that it committed. A new coordinator has none. */
interface Standing {
  readonly coordinatorId: string;
  readonly viewId?: number;
}

// Each script gets the coordinator's key and the member's own, and then the member's id.
const RENEW = `
  redis.call('SET', KEYS[2], ARGV[3], 'PX', ARGV[2])
  redis.call('HSETNX', KEYS[1], 'id', ARGV[1])
  local standing = redis.call('HMGET', KEYS[1], 'id', 'viewId')
  if standing[1] == ARGV[1] then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
  return standing`;

const DECREE = `
  if redis.call('HGET', KEYS[1], 'id') ~= ARGV[1] then return 0 end
  if ARGV[4] then redis.call('HSET', KEYS[1], 'viewId', ARGV[4]) end
  redis.call('PUBLISH', ARGV[2], ARGV[3])
  return 1`;

const RELEASE = `
  redis.call('DEL', KEYS[2])
  if redis.call('HGET', KEYS[1], 'id') == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

/** After a failover the old primary keeps its connections, while its address leads to the new one. */
const isDemotion = (error: unknown): boolean => /\bREADONLY\b/.test(messageOf(error));

/** ioredis names no server by itself, and hosted Redis picks the instance by that name. */
function tlsFor(redisUrl: string): RedisOptions {
  const { protocol, hostname } = new URL(redisUrl);
  const isAddress = isIP(hostname.replace(/^\[|\]$/g, '')) !== 0;
  return protocol === 'rediss:' && !isAddress ? { tls: { servername: hostname } } : {};
}

/** Nothing is queued or sent again: a late command is worse than a lost one, which the next renewal makes good. */
const optionsFor = ({ redisUrl, leaseMilliseconds }: LinkSettings): RedisOptions => ({
  ...tlsFor(redisUrl),
  protocol: 2,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  maxRetriesPerRequest: 0,
  commandTimeout: leaseMilliseconds / 2,
  connectTimeout: leaseMilliseconds,
  socketTimeout: leaseMilliseconds,
  disconnectTimeout: 100,
  retryStrategy: (tries) => Math.min(tries * 100, leaseMilliseconds / 5),
  reconnectOnError: isDemotion,
});

/** A failure's code, such as ECONNREFUSED or WRONGPASS. The rest of an ioredis error can hold the password. */
export function causeOf(error: unknown): string | undefined {
  const { code, message = '' } = error as NodeJS.ErrnoException;
  return code ?? /^[A-Z]{3,}\b/.exec(message)?.[0] ?? (/time(?:d )?out/i.test(message) ? 'ETIMEDOUT' : undefined);
}

interface LinkEvents {
  message: [Message];
  /** Something on the channel was not signed by a replica, or not lately. */
  unsigned: [];
  /** A connection came up or went down. */
  connection: [];
  failure: [unknown];
}

/** A replica's two connections to Redis. They reconnect until `close`; meanwhile every call fails at once. */
export class Link extends EventEmitter<LinkEvents> implements Authority {
  readonly #settings: LinkSettings;
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  readonly #prefix: string;
  readonly #channel: string;

  static async open(settings: LinkSettings): Promise<Link> {
    const { Redis } = await import('ioredis');
    try {
      return new Link(settings, new Redis(settings.redisUrl, optionsFor(settings)));
    } catch {
      const message = 'The URL of --cluster (S3ROWS_CLUSTER) cannot be read. Percent-encode its user and password.';
      throw new S3RowsError('invalid_configuration', message);
    }
  }

  private constructor(settings: LinkSettings, commands: Redis) {
    super();
    this.#settings = settings;
    this.#commands = commands;
    this.#subscriber = commands.duplicate();
    this.#prefix = `s3rows:${settings.signer.cacheName}`;
    // Redis' databases have their own keys, but share their channels.
    this.#channel = `${this.#prefix}:commands:${commands.options.db}`;
    for (const connection of [commands, this.#subscriber]) {
      connection.on('error', (error) => this.emit('failure', error));
      for (const event of ['ready', 'close']) connection.on(event, () => this.emit('connection'));
    }
    // The subscriber writes nothing, so it would never learn that its server has been demoted.
    commands.on('reconnecting', () => this.#subscriber.status === 'ready' && this.#subscriber.disconnect(true));
    this.#subscriber.on('message', (_, text) => {
      const message = settings.signer.verify<Message>('message', text);
      if (message) this.emit('message', message);
      else this.emit('unsigned');
    });
  }

  /** Renews this member's lease, and takes or renews the coordinator's if no other member holds it. */
  async renew(): Promise<Standing> {
    const { signer, self, leaseMilliseconds } = this.#settings;
    // Subscribing again is harmless, and keeps a member that cannot hear from holding a lease.
    await this.#subscriber.subscribe(this.#channel);
    const reply = await this.#run(RENEW, leaseMilliseconds, signer.sign('lease', self));
    const [coordinatorId, viewId] = reply as [string, string | null];
    return { coordinatorId, viewId: viewId === null ? undefined : Number(viewId) };
  }

  async living(members: readonly Member[]): Promise<Member[]> {
    if (members.length === 0) return [];
    const leases = await this.#commands.mget(members.map((member) => this.#keyOf(member)));
    return members.filter(({ id }, index) => this.#settings.signer.verify<Member>('lease', leases[index])?.id === id);
  }

  async send(content: Command | Vote): Promise<void> {
    await this.#commands.publish(this.#channel, this.#signed(content));
  }

  async decree(command: Command): Promise<boolean> {
    const committed = command.type === 'COMMIT_VIEW' ? [command.viewId] : [];
    return (await this.#run(DECREE, this.#channel, this.#signed(command), ...committed)) === 1;
  }

  /** Gives up this member's leases. */
  async release(): Promise<void> {
    await this.#run(RELEASE);
  }

  close(): void {
    this.#commands.disconnect();
    this.#subscriber.disconnect();
  }

  #keyOf({ id }: Member): string {
    return `${this.#prefix}:member:${id}`;
  }

  #signed(content: Command | Vote): string {
    const { signer, self } = this.#settings;
    return signer.sign('message', { ...content, cacheName: signer.cacheName, sender: self } satisfies Message);
  }

  #run(script: string, ...values: (string | number)[]): Promise<unknown> {
    const { self } = this.#settings;
    return this.#commands.eval(script, 2, `${this.#prefix}:coordinator`, this.#keyOf(self), self.id, ...values);
  }
}
