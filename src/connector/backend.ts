import { PROCEDURES } from '../../procedures/index.js';
import type { Backend } from './api.js';
import { assembleBackend } from './assemble.js';
import type { ConnectorOptions } from './options.js';

/** A connector's working parts, with every procedure. A bad setting or VDB file fails here. */
export const createBackend = (options: ConnectorOptions): Backend => assembleBackend(options, PROCEDURES);
