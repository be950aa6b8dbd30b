export { cellText, isBlank, locate, type Cell, type CellRow, type RowOrigin, type TypedCell } from './cell.js';
export { convertRows, type RowSource } from './convert.js';
export { FOR_ERRORS_ADVICE, badRowsWarning, faultOf } from './faults.js';
