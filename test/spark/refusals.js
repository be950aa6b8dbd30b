// What Spark refuses is pinned, so that a suite cannot pass by its refusing more. `npm run spark:pin` pins it anew.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';

/** Gives the check that a test's refusals are the pinned ones. */
export function pinnedRefusals(suite) {
  const path = `test/spark/refused/${suite}.json`;
  const pinned = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  return (name, refused) => {
    if (process.env.S3ROWS_TEST_PIN) {
      if (refused.length > 0) pinned[name] = refused;
      else delete pinned[name];
      writeFileSync(path, `${JSON.stringify(pinned, null, 2)}\n`);
    }
    expect(refused).toEqual(pinned[name] ?? []);
  };
}

/** What a refusal names, without the words of Spark's own, which hold names that change. */
export const subjectOf = ({ message }) =>
  /^The engine spark does not take (.*?)(?:, of which Spark says|\. [A-Z]|\.?$)/s.exec(message)?.[1] ?? message;
