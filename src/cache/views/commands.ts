// What replicas tell each other. The commands follow Infinispan's CacheViewControlCommand.

/** One run of a replica. A restarted replica has a new id and, as a rule, the same URL. */
export interface Member {
  readonly id: string;
  readonly url: string;
}

/** The members among which the objects are divided. */
export interface View {
  readonly id: number;
  readonly members: readonly Member[];
}

export type Command =
  /** `viewId` is the highest that the sender has seen, so that ids keep growing when Redis has lost everything. */
  | { readonly type: 'REQUEST_JOIN'; readonly viewId: number }
  | { readonly type: 'REQUEST_LEAVE' }
  | {
      readonly type: 'PREPARE_VIEW';
      readonly newViewId: number;
      readonly newMembers: readonly Member[];
      readonly oldViewId: number;
      readonly oldMembers: readonly Member[];
    }
  | { readonly type: 'COMMIT_VIEW' | 'ROLLBACK_VIEW'; readonly viewId: number };

/** A member's answer to PREPARE_VIEW. */
export interface Vote {
  readonly type: 'VOTE';
  readonly viewId: number;
  readonly prepared: boolean;
  readonly highestViewId: number;
}

export type Message = (Command | Vote) & { readonly cacheName: string; readonly sender: Member };

export const includes = (members: readonly Member[], { id }: Member): boolean =>
  members.some((member) => member.id === id);
