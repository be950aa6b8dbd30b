// The fast path of TEXTTABLE, in AssemblyScript. src/tables/text/fast drives it and owns the memory.
//
// A splitter finds the fields of many lines; then a converter for each column writes its values as a block holds them.
// Each takes only what is plain, and returns the number of rows before the first that is not. That row goes to the
// general reader, so the kernel has no errors, no warnings and no decisions of its own.
export { convertBooleans } from './booleans';
export { nulls, outputBytes, startColumn } from './column';
export { splitDelimited } from './delimited';
export { splitFixedWidth } from './fixed-width';
export { startLines } from './lines';
export { convertMoments, convertTimes } from './moments';
export { blockScale, convertDecimals, convertFloats, convertIntegers, wholeDigits } from './numbers';
export { convertStrings, dictionarySize } from './strings';
