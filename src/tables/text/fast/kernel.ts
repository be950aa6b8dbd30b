export { isKernelDelimiter } from './lines.js';
