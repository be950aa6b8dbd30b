// One kind of row for all the XML or JSON files of a path.
import type { Profile } from '../../tables/infer/index.js';

const isInside = (path: string, outer: string): boolean =>
  path.startsWith(outer) && /^[/.[]/.test(path.slice(outer.length));

function commonest(paths: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const path of paths) counts.set(path, (counts.get(path) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/**
 * The files that are to be read at another path than their own, with that path. A file with one order of several lines
 * is sure that its rows are lines, so the outermost sure path wins. A file that is not sure takes the commonest.
 */
export function agreedRowPaths(profiles: readonly Profile[]): Map<Profile, string> {
  const all = profiles.flatMap(({ rowPath }) => rowPath ?? []);
  const sure = all.filter((each) => each.sure).map(({ path }) => path);
  const outerFirst = [...new Set(sure)].sort((a, b) => a.length - b.length);
  const outermost = (path: string): string => outerFirst.find((outer) => isInside(path, outer)) ?? path;
  const usual = commonest(sure.length > 0 ? sure.map(outermost) : all.map(({ path }) => path));
  const agreed = new Map<Profile, string>();
  for (const profile of profiles) {
    const { rowPath } = profile;
    const path = rowPath?.sure ? outermost(rowPath.path) : usual;
    if (rowPath && path !== undefined && path !== rowPath.path) agreed.set(profile, path);
  }
  return agreed;
}
