import { setTimeout as sleep } from 'node:timers/promises';
import { includes, type Member, type Message, type View } from './commands.js';
import { Coordinator } from './coordinator.js';
import { causeOf, Link, type LinkSettings } from './link.js';
import { Participant } from './participant.js';

type State = 'member' | 'joining' | 'disconnected' | 'left';

type Log = Record<'info' | 'warn', (fields: object, message: string) => void>;

/** A lease outlasts a few lost renewals. */
const RENEWALS_A_LEASE = 5;

/** A Redis that does not answer must not hold up a stopping service. The leases then run out by themselves. */
const LEAVE_MILLISECONDS = 1000;

/** A replica's place in the cluster. It keeps asking to join until `leave`, whatever becomes of Redis. */
export class Membership {
  /** Who held the coordinator's lease at the last renewal. */
  coordinatorId: string | undefined;
  readonly #participant: Participant;
  readonly #coordinator: Coordinator;
  readonly #leaseMilliseconds: number;
  readonly #renewing: Promise<void>;
  readonly #warned = new Set<string>();
  #state: State = 'disconnected';
  #pause = new AbortController();
  #hasLeft = false;

  /** Starts to join, without waiting for Redis. */
  static async join(settings: LinkSettings, log: Log): Promise<Membership> {
    return new Membership(await Link.open(settings), settings, log);
  }

  private constructor(
    private readonly link: Link,
    { self, leaseMilliseconds }: LinkSettings,
    private readonly log: Log,
  ) {
    this.#leaseMilliseconds = leaseMilliseconds;
    this.#participant = new Participant(self);
    this.#coordinator = new Coordinator(this.#participant, link, leaseMilliseconds);
    link.on('message', (message) => this.#receive(message));
    link.on('connection', () => this.#pause.abort());
    link.on('failure', this.#fail);
    link.on('unsigned', () => this.#warn('unsigned', "ignored a message in Redis: check the replicas' clocks"));
    this.#renewing = this.#keepRenewing();
  }

  get view(): View {
    return this.#participant.view;
  }

  /** Only a `member` knows its view to be the cluster's. */
  get state(): State {
    return this.#hasLeft ? 'left' : this.#state;
  }

  async leave(): Promise<void> {
    this.#hasLeft = true;
    this.#pause.abort();
    const told = this.#renewing
      .then(() => this.link.release())
      .then(() => this.link.send({ type: 'REQUEST_LEAVE' }))
      .catch(this.#fail);
    await Promise.race([told, sleep(LEAVE_MILLISECONDS, undefined, { ref: false })]);
    this.link.close();
  }

  get #self(): Member {
    return this.#participant.self;
  }

  #receive(message: Message): void {
    if (this.#hasLeft) return;
    const before = this.view;
    const vote = this.#participant.receive(message);
    if (vote) this.link.send(vote).catch(this.#fail);
    this.#coordinator.receive(message);

    const { id: viewId, members } = this.view;
    if (this.view !== before) {
      this.#state = includes(members, this.#self) ? 'member' : 'joining';
      this.coordinatorId = message.sender.id;
      this.#warned.clear();
      this.log.info({ viewId, members: members.map(({ url }) => url) }, 'view committed');
    }
    if (message.type === 'ROLLBACK_VIEW') this.log.info({ viewId: message.viewId }, 'view rolled back');
    if (this.#callsForAction(message)) this.#pause.abort();
  }

  /** Whether the next renewal, and what follows from it, should come at once. */
  #callsForAction({ type }: Message): boolean {
    if (type === 'REQUEST_JOIN') return this.coordinatorId === this.#self.id;
    return type !== 'PREPARE_VIEW' && type !== 'VOTE';
  }

  async #keepRenewing(): Promise<void> {
    while (!this.#hasLeft) {
      const { signal } = (this.#pause = new AbortController());
      await this.#renew().catch((error: unknown) => {
        this.#state = 'disconnected';
        this.coordinatorId = undefined;
        this.#fail(error);
      });
      await sleep(this.#leaseMilliseconds / RENEWALS_A_LEASE, undefined, { signal }).catch(() => {});
    }
  }

  async #renew(): Promise<void> {
    const { view } = this;
    const { coordinatorId, viewId } = await this.link.renew();
    this.coordinatorId = coordinatorId;
    // Commands come over the other connection, so during an installation the reply may be behind or ahead of them.
    const { prepared, highestViewId } = this.#participant;
    const isInstalling = prepared && performance.now() - prepared.since < this.#leaseMilliseconds;
    if (isInstalling || view !== this.view || this.#hasLeft) return;

    const isCurrent = viewId === view.id && includes(view.members, this.#self);
    this.#state = isCurrent ? 'member' : 'joining';
    // The leases are renewed while the coordinator waits for votes.
    if (coordinatorId === this.#self.id) this.#coordinator.reconcile(isCurrent).catch(this.#fail);
    else if (!isCurrent) await this.link.send({ type: 'REQUEST_JOIN', viewId: highestViewId });
  }

  readonly #fail = (error: unknown): void => {
    const cause = causeOf(error);
    if (cause) this.#warn(cause, 'Redis failed: queries run on this replica until it is back');
  };

  /** Each trouble is told once between two views. */
  #warn(cause: string, message: string): void {
    if (!this.#warned.has(cause)) this.log.warn({ cause }, message);
    this.#warned.add(cause);
  }
}
