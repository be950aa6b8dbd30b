// The fast path of delimited text, fixed-width text and JSON, in AssemblyScript. src/tables/kernel drives it and owns
// the memory.
//
// A splitter finds the fields of many rows; then a converter for each column writes its values as a block holds them.
// Each takes only what is plain, and returns the number of rows before the first that is not. That row goes to the
// general reader, so the kernel has no errors, no warnings and no decisions of its own.
export * from './converters';
export { splitDelimited } from './delimited';
export { doubleEscapedQuotes } from './escapes';
export { splitFixedWidth } from './fixed-width';
export { addMember, startMembers } from './json/members';
export { splitJson } from './json/records';
export { startLines } from './lines';
