import { Absentees } from './absentees.js';
import type { Command, Member, Message } from './commands.js';
import type { Participant } from './participant.js';

/** What a coordinator needs of Redis. */
export interface Authority {
  /** Those of the members whose leases hold. */
  living(members: readonly Member[]): Promise<Member[]>;
  /** Sends a command only if this replica is the coordinator at that instant, and tells whether it did. */
  decree(command: Command): Promise<boolean>;
}

/** A PREPARE_VIEW that waits for its votes. */
interface Round {
  readonly viewId: number;
  readonly awaited: Map<string, Member>;
  end(isPrepared: boolean): void;
}

/** Installs views. Every replica has one, which acts only while the replica holds the coordinator's lease. */
export class Coordinator {
  readonly #joiners = new Map<string, Member>();
  /** The next view is tried without them, so that one bad member cannot hold up the others. */
  readonly #absentees: Absentees;
  #round: Round | undefined;
  #isWorking = false;

  constructor(
    private readonly participant: Participant,
    private readonly authority: Authority,
    private readonly leaseMilliseconds: number,
  ) {
    this.#absentees = new Absentees(leaseMilliseconds);
  }

  receive(message: Message): void {
    const { sender } = message;
    const round = this.#round?.awaited.has(sender.id) ? this.#round : undefined;
    if (message.type === 'REQUEST_JOIN') {
      this.#joiners.set(sender.id, sender);
    } else if (message.type === 'COMMIT_VIEW') {
      // Whoever is not in the view asks again.
      this.#joiners.clear();
    } else if (message.type === 'REQUEST_LEAVE') {
      this.#absentees.add(sender);
      round?.end(false);
    } else if (message.type === 'VOTE' && message.viewId === round?.viewId) {
      round.awaited.delete(sender.id);
      // A member that has seen a higher id is right to refuse.
      if (!message.prepared && message.highestViewId < round.viewId) this.#absentees.add(sender);
      if (!message.prepared || round.awaited.size === 0) round.end(message.prepared);
    }
  }

  /** Installs a new view if a member came, went or missed the last one, or if that is not this coordinator's own. */
  async reconcile(isOwnView: boolean): Promise<void> {
    if (this.#isWorking) return;
    this.#isWorking = true;
    try {
      const { self, view } = this.participant;
      const others = new Map([...view.members.map((member) => [member.id, member] as const), ...this.#joiners]);
      others.delete(self.id);
      const living = await this.authority.living([...others.values()].filter((other) => !this.#absentees.has(other)));
      const isSettled = living.length + 1 === view.members.length && !living.some(({ id }) => this.#joiners.has(id));
      if (!isOwnView || !isSettled) await this.#install([self, ...living]);
    } finally {
      this.#isWorking = false;
    }
  }

  async #install(newMembers: readonly Member[]): Promise<void> {
    const { authority, participant } = this;
    if (participant.prepared) await authority.decree({ type: 'ROLLBACK_VIEW', viewId: participant.prepared.id });
    const viewId = participant.highestViewId + 1;
    const { id: oldViewId, members: oldMembers } = participant.view;
    const isPrepared = await this.#poll(viewId, newMembers, () =>
      authority.decree({ type: 'PREPARE_VIEW', newViewId: viewId, newMembers, oldViewId, oldMembers }),
    );
    await authority.decree({ type: isPrepared ? 'COMMIT_VIEW' : 'ROLLBACK_VIEW', viewId });
  }

  /** Whether every member prepared in time. */
  async #poll(viewId: number, members: readonly Member[], ask: () => Promise<boolean>): Promise<boolean> {
    const awaited = new Map(members.map((member) => [member.id, member]));
    const outcome = new Promise<boolean>((end) => (this.#round = { viewId, awaited, end }));
    const timer = setTimeout(() => {
      // When even our own vote is missing, the fault is not the members'.
      if (!awaited.has(this.participant.self.id)) for (const silent of awaited.values()) this.#absentees.add(silent);
      this.#round?.end(false);
    }, this.leaseMilliseconds / 2).unref();
    try {
      return (await ask()) && (await outcome);
    } finally {
      clearTimeout(timer);
      this.#round = undefined;
    }
  }
}
