import fc from 'fast-check';
import { expect, test } from 'vitest';
import { globMatcher, isGlob } from '../../src/s3/glob.js';

test.each([
  ['a/*.csv', ['a/.csv', 'a/b\n.csv'], ['a/b/c.csv', 'a/b.CSV', 'a/bxcsv']],
  ['a/**/*.csv', ['a/b.csv', 'a/b/c/d.csv'], ['ab.csv']],
  ['a**b', ['ab', 'a/x/b'], ['a/x/c']],
  ['?.csv', ['😀.csv'], ['/.csv', 'ab.csv']],
  ['[ab]{c}*', ['[ab]{c}'], ['ac']],
])('%s', (pattern, matching, others) => {
  expect([...matching, ...others].filter(globMatcher(pattern))).toEqual(matching);
});

test('only * and ? make a glob', () => {
  expect(['a*', 'a?', 'a[1]', 'a{b}'].map(isGlob)).toEqual([true, true, false, false]);
});

test('a glob matches what its regular expression does', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  const meaning = (wildcard) =>
    wildcard.endsWith('/') ? '(?:.*/)?' : ({ '?': '[^/]', '*': '[^/]*' }[wildcard] ?? '.*');
  const agrees = fc.property(text(...'a😀/**?'), fc.array(text(...'aa😀/'), { minLength: 8 }), (pattern, keys) => {
    const expression = new RegExp(`^${pattern.replace(/(?<=^|\/)\*\*+\/|\*+|\?/g, meaning)}$`, 'u');
    expect(keys.filter(globMatcher(pattern))).toEqual(keys.filter((key) => expression.test(key)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 2000 });
});

test('a pattern that would make a regular expression backtrack for ever is answered', () => {
  expect(globMatcher(`${'*a'.repeat(400)}b`)('a'.repeat(1000))).toBe(false);
});
