// The kernel for .xlsx files. It takes only markup that it is sure of, and leaves the rest to the XML scanner.
export * from '../converters';
export { reached, startMarkup } from './markup';
export { cellsWithText, fullRows, lastString, splitRows, startRows } from './rows';
export { countWitnessed, leftovers, resolveCells, resolvedBytes, startResolving } from './resolve';
export { splitStrings } from './shared-strings';
