import { randomUUID } from 'node:crypto';
import { isIPv6 } from 'node:net';
import type { Logger } from 'pino';
import { Counter, Gauge, type Registry } from 'prom-client';
import { Absentees } from '../../cache/views/absentees.js';
import type { Member } from '../../cache/views/commands.js';
import { Membership } from '../../cache/views/membership.js';
import { ownerOf } from '../../cache/views/rendezvous.js';
import { cacheNameOf, Signer } from '../../cache/views/signer.js';
import type { Backend } from '../../connector/api.js';
import type { ConnectorOptions } from '../../connector/options.js';
import type { Limits } from '../../core/limits.js';
import type { Exchange } from '../exchange.js';
import { valueOf, type Executor } from '../executor.js';
import type { Route } from '../route.js';
import type { ClusterStatus } from '../routes/cluster.js';
import { configurationOf } from './configuration.js';
import { Forwarder } from './forward.js';
import type { Query } from './hop.js';
import { hopRoute } from './receive.js';
import type { ClusterSettings } from './settings.js';

/** Whoever reads Redis can try guesses at the secret against its signatures. */
const SAFE_SECRET_LENGTH = 16;

/** A service's part in a cluster: it sends each query to the owner of its object, and runs those sent to it. */
export class Replica {
  readonly route: Route;
  readonly #id = randomUUID();
  readonly #settings: ClusterSettings;
  readonly #forwarder: Forwarder;
  /** Owners that did not answer. Their queries run here, without the wait, until the view has caught up. */
  readonly #absentees: Absentees;
  readonly #queries = new Counter({
    name: 's3rows_cluster_queries_total',
    help: 'Queries from clients, by where they ran: local, forwarded, or local since the owner declined or was unreachable.',
    labelNames: ['outcome'],
    registers: [],
  });
  #membership: Membership | undefined;
  #url: string | undefined;

  /** `connector` is what `backend` was made from. */
  static async create(
    backend: Backend,
    executor: Executor,
    connector: ConnectorOptions,
    settings: ClusterSettings,
  ): Promise<Replica> {
    const cacheName = cacheNameOf(settings.secret, await configurationOf(backend, connector));
    return new Replica(executor, backend.limits, new Signer(settings.secret, cacheName), settings);
  }

  private constructor(
    private readonly executor: Executor,
    limits: Limits,
    private readonly signer: Signer,
    settings: ClusterSettings,
  ) {
    this.#settings = settings;
    this.#forwarder = new Forwarder(signer, settings.leaseMilliseconds);
    this.#absentees = new Absentees(settings.leaseMilliseconds);
    this.route = hopRoute(executor, limits, signer, this.#id);
  }

  /** The allowed Host names, and the one by which the other replicas call this one. */
  hostsBeside(allowed: readonly string[], listeningHost: string): string[] {
    const { advertiseUrl } = this.#settings;
    if (advertiseUrl) return [...allowed, new URL(advertiseUrl).hostname];
    return [...allowed, isIPv6(listeningHost) ? `[${listeningHost}]` : listeningHost];
  }

  async join(listeningUrl: string, log: Logger, registry: Registry): Promise<void> {
    const { redisUrl, secret, advertiseUrl: url = listeningUrl, leaseMilliseconds } = this.#settings;
    const { signer } = this;
    if (secret.length < SAFE_SECRET_LENGTH)
      log.warn(`the cluster's secret is short: use ${SAFE_SECRET_LENGTH} or more random characters`);
    log.info({ cacheName: signer.cacheName, self: url }, 'joining');
    this.#url = url;
    this.#membership = await Membership.join({ redisUrl, signer, self: { id: this.#id, url }, leaseMilliseconds }, log);

    const follow = (name: string, help: string, read: (status: ClusterStatus) => number): void => {
      const collect = (): void => gauge.set(read(this.status()));
      const gauge = new Gauge({ name: `s3rows_cluster_${name}`, help, registers: [registry], collect });
    };
    follow('view_id', 'The id of the committed view.', ({ viewId }) => viewId);
    follow('members', 'Members of the committed view.', ({ members }) => members.length);
    follow('joined', '1 while this replica is a member of the current view.', ({ state }) =>
      Number(state === 'member'),
    );
    registry.registerMetric(this.#queries);
  }

  status(): ClusterStatus {
    const { view, state = 'disconnected', coordinatorId } = this.#membership ?? {};
    return {
      viewId: view?.id ?? 0,
      members: view?.members.map(({ url }) => url).sort() ?? [],
      coordinator: view?.members.find(({ id }) => id === coordinatorId)?.url,
      self: this.#url,
      state,
      cacheName: this.signer.cacheName,
    };
  }

  /** Has the owner answer a query. When it gives false nothing has been sent, and the query is to be run here. */
  async forward(exchange: Exchange, query: Query): Promise<boolean> {
    const owner = await this.#otherOwnerOf(exchange, query);
    let outcome = owner ? 'unreachable' : 'local';
    try {
      if (!owner || this.#absentees.has(owner)) return false;
      outcome = 'forwarded';
      outcome = await this.#forwarder.forward(exchange, owner, query);
      if (outcome === 'unreachable') this.#absentees.add(owner);
      return outcome === 'forwarded';
    } finally {
      this.#queries.inc({ outcome });
    }
  }

  /** Tells the others to send no more. Queries under way, in either direction, go on. */
  async leave(): Promise<void> {
    await this.#membership?.leave();
  }

  close(): void {
    this.#forwarder.close();
  }

  async #otherOwnerOf({ call }: Exchange, { sql, params }: Query): Promise<Member | undefined> {
    if (this.#membership?.state !== 'member' || this.#membership.view.members.length === 1) return undefined;
    const subject = await valueOf(this.executor.run('subject', { sql, params: params ?? [] }, call));
    const owner = subject === undefined ? undefined : ownerOf(subject, this.#membership.view.members);
    return owner?.id === this.#id ? undefined : owner;
  }
}
