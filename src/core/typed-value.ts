import type { DataType, Value } from './types.js';

/** A parameter whose type is stated, where its JavaScript form could not tell a date from text, or a null's type. */
export class TypedValue {
  constructor(
    readonly type: DataType,
    /** Null, or else not an array: an array parameter is a JavaScript array of these. */
    readonly value: Value,
  ) {}
}
