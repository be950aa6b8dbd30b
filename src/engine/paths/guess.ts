// The type under which a column is read before all the objects of its path have been.
import type { Surroundings } from '../../tables/cells/meaning.js';
import { looseName } from '../../tables/grid/header.js';
import { columnType, type Witness } from '../../tables/infer/column-type.js';
import type { Evidence } from '../../tables/infer/evidence.js';
import type { Profile } from '../../tables/infer/index.js';
import { surroundingsOf, type Typing } from '../../tables/infer/merge.js';
import type { Read } from './options.js';

/** What READ's `types` says of a column, if anything. A name that is spelled the same wins over one that is alike. */
export function declaredTyping({ types, layout }: Read, name: string): Typing | undefined {
  if (types.length === 0) return undefined;
  const declared =
    types.find((column) => column.name === name) ?? types.find((column) => looseName(column.name) === looseName(name));
  if (!declared) return undefined;
  const { type, format } = declared;
  return {
    type,
    ...(format !== undefined && { format }),
    ...(layout.nulls ? { nulls: layout.nulls } : { markers: true }),
  };
}

/** Whether a number such as `1.234` has to be told by the file's other columns, none of its own values deciding. */
export const needsNeighbours = ({ kinds, doubts, readings }: Evidence): boolean =>
  Object.keys(doubts).length > 0 && readings.length === 0 && !kinds.text && Boolean(kinds.whole || kinds.decimal);

/** The evidence of the path's first file, by the loose names of its columns. */
export type Model = ReadonlyMap<string, Witness>;

export function modelOf(profile: Profile | undefined): Model {
  if (!profile?.spec || profile.stated) return new Map();
  const surroundings = surroundingsOf(profile);
  const witnesses = profile.spec.columns.map(({ name }, index): [string, Witness] => [
    looseName(name),
    { evidence: profile.evidence[index]!, surroundings },
  ]);
  return new Map(witnesses.reverse());
}

export function guessTyping(name: string, evidence: Evidence, surroundings: Surroundings, model: Model): Typing {
  const other = model.get(looseName(name));
  const { type, readings = [], notation } = columnType(name, [{ evidence, surroundings }, ...(other ? [other] : [])]);
  const reading = readings[0] ?? readings[1];
  return { type, ...notation, ...(reading && { reading }) };
}
