// What every kernel exports: the converters, which turn the cells that a splitter has found into a block's columns.
export { convertBooleans } from './booleans';
export { nulls, outputBytes, startColumn } from './column';
export { convertMoments, convertTimes } from './moments';
export { startTallies, tallies, tallyCount } from './forms';
export { blockScale, convertDecimals, convertFloats, convertIntegers } from './numbers/convert';
export { tallyNumbers, wholeDigits } from './numbers/convert';
export { setNotation } from './numbers/scan';
export { convertStrings, dictionarySize } from './strings';
export { findWord, nullWords } from './words';
