// What every kernel exports: the converters, which turn the cells that a splitter has found into a block's columns.
export { convertBooleans } from './booleans';
export { nulls, outputBytes, startColumn } from './column';
export { convertMoments, convertTimes } from './moments';
export { blockScale, convertDecimals, convertFloats, convertIntegers, wholeDigits } from './numbers';
export { convertStrings, dictionarySize } from './strings';
export { findWord, nullWords } from './words';
