// What is known of a scan's arguments without asking the engine.
import type { DataType, Value } from '../core/types.js';
import type { Emission } from '../dialects/dialect.js';
import { isHandle } from '../sql/bind/nodes.js';
import type { Expression, Field, Relation, ScanOf } from '../sql/tree.js';
import type { Frame } from './frames.js';

/** A LOB's handle is given as its number. */
export const argumentType = (value: Expression): DataType => (isHandle(value) ? 'integer' : value.type);

function constantsIn(scans: Emission['scans'], relation: Relation): [Field, Value][] {
  if (relation.kind === 'scan')
    return scans.get(relation.scan)?.constants?.map((value, index) => [relation.fields[index]!, value]) ?? [];
  if (relation.kind !== 'join' || relation.type === 'FULL') return [];
  const sides = [
    ...(relation.type === 'RIGHT' ? [] : [relation.left]),
    ...(relation.type === 'LEFT' ? [] : [relation.right]),
  ];
  return sides.flatMap((side) => constantsIn(scans, side));
}

/** The columns that have the same known value in every row: those of a call with one row that no outer join pads. */
export const constantsOf = (scans: Emission['scans'], frames: readonly Frame[]): Map<Field, Value> =>
  new Map(frames.flatMap(({ from }) => constantsIn(scans, from)));

export const knownValue = (arg: Expression, constants: ReadonlyMap<Field, Value>): Value | undefined =>
  arg.kind === 'literal' ? arg.value : arg.kind === 'field' ? constants.get(arg.field) : undefined;

/** The known values, with those that the engine computed in the gaps. */
export const completed = (known: readonly (Value | undefined)[], computed: Value[]): Value[] =>
  known.map((value) => (value === undefined ? computed.shift()! : value));

/** The null of an outer join names no object, so a correlated call is not made for it. */
export const namesNoObject = ({ names }: ScanOf<'call'>, values: readonly Value[]): boolean =>
  values[0] === null && (names[0] === 'name' || names[0] === 'pattern');
