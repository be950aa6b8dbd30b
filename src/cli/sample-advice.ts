import { readsAllForTypes, SAMPLE_ADVICE, SLOW_READ_MILLISECONDS } from '../sql/typed-text.js';
import type { Session } from './session.js';
import { styled, tell } from './terminal.js';

/** Waits for a statement's rows. If a read for types takes long, it tells the user at a terminal how to avoid it. */
export async function advisingSample<Result>(session: Session, sql: string, work: Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY || !readsAllForTypes(sql)) return work;
  const timer = setTimeout(() => {
    session.progress.clear();
    tell(styled('dim', SAMPLE_ADVICE));
  }, SLOW_READ_MILLISECONDS);
  return work.finally(() => clearTimeout(timer));
}
