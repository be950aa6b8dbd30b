import { afterEach, expect, test, vi } from 'vitest';
import { ProgressBar } from '../../src/cli/progress.js';
import { splitStatements } from '../../src/cli/statements.js';
import { harmless, styled } from '../../src/cli/terminal.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function drawn(isTTY, milliseconds) {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  const frames = [];
  const bar = new ProgressBar({ isTTY, columns: 80, write: (text) => frames.push(text) });
  bar.update({ key: 'a.csv', bytes: 0, size: 4e6 });
  vi.advanceTimersByTime(milliseconds);
  bar.update({ key: 'a.csv', bytes: 1e6, size: 4e6 });
  bar.clear();
  return frames;
}

test('progress shows only on a terminal, and only for long work', () => {
  expect(drawn(true, 1000)).toEqual([expect.stringContaining('25%  1.0 MB of 4.0 MB  a.csv'), '\r\x1b[K']);
  expect([drawn(true, 100), drawn(false, 1000)]).toEqual([[], []]);
});

test('NO_COLOR turns colour off', () => {
  vi.stubEnv('TERM', 'xterm');
  vi.stubEnv('NO_COLOR', '');
  expect(styled('red', 'a', { isTTY: true })).toBe('\x1b[31ma\x1b[0m');
  vi.stubEnv('NO_COLOR', '1');
  expect(styled('red', 'a', { isTTY: true })).toBe('a');
});

test("a key's control characters are shown, not obeyed", () => {
  expect(harmless('a\x1b[2J\r\nb')).toBe('a\\x1b[2J\\x0d\nb');
});

test.each([
  ['SELECT 1;\n', ['SELECT 1;'], ''],
  ['SELECT 1; SELECT 2;; SELECT\n', ['SELECT 1;', ' SELECT 2;'], ' SELECT\n'],
  ["SELECT 'it''s;\n", [], "SELECT 'it''s;\n"],
  ['SELECT "a;" /* ; */ -- ;\n', [], 'SELECT "a;" /* ; */ -- ;\n'],
  ["SELECT 1; -- it's done\n", ['SELECT 1;'], ''],
])('the prompt splits %j', (text, statements, rest) => {
  expect(splitStatements(text)).toEqual({ statements, rest });
});
