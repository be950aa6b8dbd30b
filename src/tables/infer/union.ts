// Which columns of several files are one.
import { uniqueNames } from '../../core/unique-names.js';
import { looseName } from '../grid/header.js';
import type { PathColumn } from '../specs.js';

/** A column of the union, and its index among the columns of each file that has it. */
export interface UnionColumn {
  readonly name: string;
  readonly indexes: Map<number, number>;
}

/** A file's column: its tidied name, and what tells it from another that has the same name in some letter case. */
interface Named {
  readonly name: string;
  readonly identity: string;
}

const folded = (name: string): string => name.toLowerCase();

function named({ name, path = '' }: PathColumn, index: number): Named {
  const tidy = name
    .normalize()
    .replace(/[\s\0]+/g, ' ')
    .trim();
  return { name: tidy || `column${index + 1}`, identity: `${tidy}\0${path}` };
}

/** The folded names under which some file has two different columns, as `id` and `Id`, or `@kind` and `kind`. */
function twinNames(files: readonly (readonly Named[])[]): Set<string> {
  const twins = new Set<string>();
  for (const columns of files) {
    const identities = new Map<string, string>();
    for (const { name, identity } of columns) {
      if ((identities.get(folded(name)) ?? identity) !== identity) twins.add(folded(name));
      identities.set(folded(name), identity);
    }
  }
  return twins;
}

/** Gives a repeated column an identity of its own, so that repeats and twins are numbered from left to right. */
function withRepeatsApart(columns: readonly Named[]): Named[] {
  const counts = new Map<string, number>();
  return columns.map(({ name, identity }) => {
    const count = (counts.get(identity) ?? 0) + 1;
    counts.set(identity, count);
    return { name, identity: `${identity}\0${count}` };
  });
}

/** Each file's names, made unique. Twins are numbered over all the files, so that each keeps one name everywhere. */
function namesByFile(own: readonly (readonly Named[])[]): string[][] {
  const twins = twinNames(own);
  const files = twins.size > 0 ? own.map(withRepeatsApart) : own;
  const all = twins.size > 0 ? files.flat() : [];
  const distinct = [...new Map(all.map((each) => [each.identity, each])).values()];
  const others = new Map(distinct.map((each) => [folded(each.name), each]));
  for (const name of twins) others.delete(name);
  const contested = distinct.filter(({ name }) => twins.has(folded(name)));
  const numbered = uniqueNames([...contested, ...others.values()]);
  const names = new Map(contested.map(({ identity }, index) => [identity, numbered[index]]));
  return files.map((columns) =>
    uniqueNames(columns.map(({ name, identity }) => ({ name: names.get(identity) ?? name }))),
  );
}

/** The union by name, in the order first seen. Letter case, spaces and underscores tell columns apart only in one file. */
export function unionOf(files: readonly (readonly PathColumn[])[]): UnionColumn[] {
  const union = new Map<string, UnionColumn>();
  const byLooseName = new Map<string, UnionColumn>();
  namesByFile(files.map((columns) => columns.map(named))).forEach((names, file) => {
    const own = new Set(names.map(folded));
    function columnFor(name: string): UnionColumn {
      const alike = byLooseName.get(looseName(name));
      if (alike && !alike.indexes.has(file) && !own.has(folded(alike.name))) return alike;
      const column = { name, indexes: new Map<number, number>() };
      union.set(folded(name), column);
      if (!alike) byLooseName.set(looseName(name), column);
      return column;
    }
    names.forEach((name, index) => (union.get(folded(name)) ?? columnFor(name)).indexes.set(file, index));
  });
  return [...union.values()];
}
