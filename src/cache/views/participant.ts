import { includes, type Member, type Message, type View, type Vote } from './commands.js';

/** A replica's side of the two-phase installation: it holds a prepared view aside until the commit. */
export class Participant {
  /** The last committed view. Before the first, the replica is alone in view 0. */
  view: View;
  prepared: (View & { readonly since: number }) | undefined;
  /** No id up to this one may be used again. */
  highestViewId = 0;

  constructor(readonly self: Member) {
    this.view = { id: 0, members: [self] };
  }

  /** Follows a message, and gives the vote to send if it asks for one. */
  receive(message: Message): Vote | undefined {
    const { highestViewId, prepared } = this;
    if (message.type === 'PREPARE_VIEW') {
      const { newViewId: id, newMembers: members } = message;
      if (id > highestViewId) {
        this.highestViewId = id;
        this.prepared = { id, members, since: performance.now() };
      }
      if (includes(members, this.self))
        return { type: 'VOTE', viewId: id, prepared: id > highestViewId, highestViewId };
    } else if (message.type === 'REQUEST_JOIN') {
      this.highestViewId = Math.max(highestViewId, message.viewId);
    } else if (message.type === 'VOTE') {
      this.highestViewId = Math.max(highestViewId, message.highestViewId);
    } else if (message.type !== 'REQUEST_LEAVE' && message.viewId === prepared?.id) {
      if (message.type === 'COMMIT_VIEW') this.view = { id: prepared.id, members: prepared.members };
      this.prepared = undefined;
    }
    return undefined;
  }
}
