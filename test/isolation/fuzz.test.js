import { afterAll, beforeAll, expect, test } from 'vitest';
import { PARSERS, startFuzzer } from '../fuzz/fuzz.js';

let fuzzer;
beforeAll(async () => (fuzzer = await startFuzzer()));
afterAll(() => fuzzer.close());

// `npm run fuzz -- --seed N --count 1 PARSER` repeats a finding.
test.each(PARSERS)('changed %s gets rows or a coded error', { timeout: 300_000 }, async (parser) => {
  const attempts = [];
  for (let seed = 1; seed <= (parser === 'sql' ? 600 : 100); seed++) attempts.push(await fuzzer.attempt(parser, seed));
  const findings = attempts.flatMap(({ finding }) => (finding ? [`${finding.name}: ${finding.detail}`] : []));
  expect(findings).toEqual([]);
  // Changes that are always refused, or never, would try little.
  const answered = attempts.filter(({ outcome }) => outcome === 'rows').length;
  expect([answered > 0, answered < attempts.length]).toEqual([true, true]);
});
