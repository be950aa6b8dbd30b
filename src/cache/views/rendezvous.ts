import { createHash } from 'node:crypto';
import type { Member } from './commands.js';

/**
 * The member with the highest hash for a subject, so that a change of members moves only the subjects of those who
 * came or went. The URL is hashed, so a restarted replica gets back the objects that its cache folder holds.
 */
export function ownerOf(subject: string, members: readonly Member[]): Member | undefined {
  const subjectHash = createHash('sha256').update(subject);
  let best: { readonly member: Member; readonly score: string } | undefined;
  for (const member of members) {
    const score = subjectHash.copy().update(`\n${member.url}`).digest('hex') + member.id;
    if (!best || score > best.score) best = { member, score };
  }
  return best?.member;
}
