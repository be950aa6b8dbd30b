import { castValue } from '../core/cast.js';
import type { Warning } from '../core/errors.js';
import type { Column, DataType, Value } from '../core/types.js';
import { badRowsWarning, faultOf, withFault } from '../tables/cells/faults.js';
import type { FunctionDefinition } from './definition.js';

/** ARRAYTABLE's FOR ERRORS column, from a row's number, the count of bad rows and the row's items. */
export function arrayFaults(columns: readonly Column[], warn?: (warning: Warning) => void): FunctionDefinition {
  function evaluate([line, count, ...items]: readonly Value[], _: unknown, [, , ...types]: readonly DataType[]): Value {
    let faults: string | null = null;
    for (const [index, { name, type }] of columns.entries()) {
      try {
        castValue(items[index] ?? null, types[index]!, type);
      } catch (error) {
        faults = withFault(faults, { ...faultOf(error), line: Number(line), column: name });
      }
    }
    if (faults === null) return '[]';
    warn?.(badRowsWarning('ARRAYTABLE', Number(count)));
    return faults;
  }
  return {
    name: 'ARRAYTABLE with FOR ERRORS',
    doc: "A row's faults.",
    hidden: true,
    signatures: [{ parameters: ['long', 'long', 'any'], variadic: true, returns: 'json', acceptsNull: true, evaluate }],
  };
}
