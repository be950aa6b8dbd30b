export { Pacer, type Pace } from '../../kernel/pacer.js';
