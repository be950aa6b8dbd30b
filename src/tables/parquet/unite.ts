// The type of a column whose files disagree. As for text, it is the narrowest that loses nothing.
import type { Warning } from '../../core/errors.js';
import { arrayOf, isArrayType, isFloating, isNumeric, itemType, type DataType } from '../../core/types.js';
import { fileName } from '../input/file-name.js';

const EXACT_RANKS: Partial<Record<DataType, number>> = {
  byte: 1,
  short: 2,
  integer: 3,
  long: 4,
  biginteger: 5,
  bigdecimal: 6,
};

const isNested = (type: DataType): boolean => type === 'json' || isArrayType(type);
const isDay = (type: DataType): boolean => type === 'date' || type === 'timestamp';

/** The type that takes the values of both, or undefined when only text does. */
function widerType(a: DataType, b: DataType): DataType | undefined {
  if (a === b || b === 'null') return a;
  if (a === 'null') return b;
  if (isArrayType(a) && isArrayType(b)) {
    const item = widerType(itemType(a), itemType(b));
    return item ? arrayOf(item) : 'json';
  }
  if (isNested(a) && isNested(b)) return 'json';
  if (isDay(a) && isDay(b)) return 'timestamp';
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isFloating(a) || isFloating(b)) return 'double';
  return (EXACT_RANKS[a] ?? 0) > (EXACT_RANKS[b] ?? 0) ? a : b;
}

type Leaves = Readonly<Record<string, DataType>>;

export interface FileType {
  readonly key?: string;
  readonly type: DataType;
  readonly leaves?: Leaves;
}

function unitedLeaves(files: readonly FileType[]): Leaves | undefined {
  const united = new Map<string, DataType>();
  for (const [path, type] of files.flatMap(({ leaves }) => Object.entries(leaves ?? {}))) {
    united.set(path, widerType(united.get(path) ?? type, type) ?? 'json');
  }
  return united.size > 0 ? Object.fromEntries(united) : undefined;
}

/** The type of a column over all the files that have it. */
export function uniteTypes(name: string, files: readonly FileType[]): FileType & { warning?: Warning } {
  let united: FileType = { type: 'null' };
  for (const file of files) {
    const type = widerType(united.type, file.type);
    if (!type) {
      const clash = `${united.type} in ${fileName(united.key)} and ${file.type} in ${fileName(file.key)}`;
      const detail = `Column ${name} is read as string: it is ${clash}.`;
      return { type: 'string', warning: { code: 'mixed_column', detail } };
    }
    if (type !== united.type) united = { key: file.key, type };
  }
  return { type: united.type.replace(/^null/, 'string') as DataType, leaves: unitedLeaves(files) };
}
