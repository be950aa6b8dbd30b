// One kind of row for all the XML or JSON files of a path.
import type { Warning } from '../../core/errors.js';
import type { Profile } from '../../tables/infer/index.js';
import { fileName } from '../../tables/input/file-name.js';

/** A path that some files are sure of. */
interface Candidate {
  readonly path: string;
  /** What those files hold beside their rows. */
  readonly rivals: Set<string>;
  /** The most rows in one of them. */
  rows: number;
  files: number;
}

const isInside = (path: string, outer: string): boolean =>
  path.startsWith(outer) && /^[/.[]/.test(path.slice(outer.length));

/** XML documents with different roots are of different kinds, as a single order is beside a batch. JSON has one root. */
const rootOf = (path: string): string => /^\/[^/]*/.exec(path)?.[0] ?? '$';

function commonest(paths: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const path of paths) counts.set(path, (counts.get(path) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

const areRivals = (a: Candidate, b: Candidate): boolean => a.rivals.has(b.path) || b.rivals.has(a.path);

/**
 * For each path that a file is sure of, the one that wins. A file with one order of several lines is sure that its rows
 * are lines, so the outermost wins. A statement with two balances and one entry is sure that they are balances, so of
 * two paths that stand side by side in some file, the one with the longest list wins.
 */
function winnersOf(profiles: readonly Profile[]): Map<string, string> {
  const sure = profiles.flatMap(({ rowPath, rows }) => (rowPath?.sure ? [{ ...rowPath, rows }] : []));
  const outerFirst = [...new Set(sure.map(({ path }) => path))].sort((a, b) => a.length - b.length);
  const outermost = (path: string): string => outerFirst.find((outer) => isInside(path, outer)) ?? path;
  const candidates = new Map<string, Candidate>();
  for (const { path, rows, rivals = [] } of sure) {
    if (outermost(path) !== path) continue;
    const candidate = candidates.get(path) ?? { path, rivals: new Set<string>(), rows: 0, files: 0 };
    candidates.set(path, candidate);
    for (const rival of rivals) candidate.rivals.add(rival);
    candidate.rows = Math.max(candidate.rows, rows);
    candidate.files++;
  }
  const winners = new Map<string, string>();
  const standing: Candidate[] = [];
  for (const candidate of [...candidates.values()].sort((a, b) => b.rows - a.rows || b.files - a.files)) {
    const winner = standing.find((other) => areRivals(other, candidate)) ?? candidate;
    if (winner === candidate) standing.push(candidate);
    winners.set(candidate.path, winner.path);
  }
  return new Map(outerFirst.map((path) => [path, winners.get(outermost(path)) ?? path]));
}

/** The commonest path of the documents with each root: of those that are sure of theirs, if any is. */
function usualPaths(profiles: readonly Profile[], winners: ReadonlyMap<string, string>): Map<string, string> {
  const byRoot = new Map<string, { sure: string[]; all: string[] }>();
  for (const { path, sure } of profiles.flatMap(({ rowPath }) => rowPath ?? [])) {
    const paths = byRoot.get(rootOf(path)) ?? { sure: [], all: [] };
    byRoot.set(rootOf(path), paths);
    paths.all.push(path);
    if (sure) paths.sure.push(winners.get(path) ?? path);
  }
  return new Map([...byRoot].map(([root, { sure, all }]) => [root, commonest(sure) ?? commonest(all) ?? root]));
}

/** The files that are to be read at another path than their own, with that path. */
export function agreedRowPaths(profiles: readonly Profile[]): Map<Profile, string> {
  const winners = winnersOf(profiles);
  const usual = usualPaths(profiles, winners);
  const agreed = new Map<Profile, string>();
  for (const profile of profiles) {
    const { rowPath } = profile;
    const path = rowPath && (rowPath.sure ? winners.get(rowPath.path) : usual.get(rootOf(rowPath.path)));
    if (path !== undefined && path !== rowPath?.path) agreed.set(profile, path);
  }
  return agreed;
}

/** The path at which a file after a sample is read, if that is not its own. The sample's rows stand, whatever it has. */
export function sampledRowPath(sample: readonly Profile[], { rowPath }: Profile): string | undefined {
  if (!rowPath) return undefined;
  const others = sample.flatMap((profile) => profile.rowPath ?? []);
  const isKin = ({ path, rivals }: (typeof others)[number]): boolean => {
    if (!rowPath.sure) return rootOf(path) === rootOf(rowPath.path);
    const isNested = isInside(path, rowPath.path) || isInside(rowPath.path, path);
    return isNested || Boolean(rivals?.includes(rowPath.path) || rowPath.rivals?.includes(path));
  };
  return others.some(({ path }) => path === rowPath.path) ? undefined : others.find(isKin)?.path;
}

/** The name of the rows' element, or of the member that holds them. */
function kindOfRows({ format, rowPath }: Profile): string | undefined {
  if (format === 'xml') return rowPath?.path.split('/').at(-1);
  return rowPath?.path === '$' ? undefined : rowPath?.path.split('.').at(-1);
}

/** Says so when files that have nothing in common have their rows under different names. */
export function mixedRowsWarning(profiles: readonly Profile[]): Warning | undefined {
  const kinds = new Map<string, string>();
  for (const profile of profiles) {
    const { rowPath, key } = profile;
    const name = kindOfRows(profile);
    if (name && !kinds.has(name)) kinds.set(name, `${rowPath?.path} in ${fileName(key)}`);
  }
  if (kinds.size < 2) return undefined;
  const examples = [...kinds.values()].slice(0, 2).join(' and ');
  return { code: 'row_path', detail: `The rows are of several kinds: ${examples}. READ's option rows picks one.` };
}
