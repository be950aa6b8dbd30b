// A store's gateway, in a process that is killed at the first request whose URL has a text: dying-gateway.js STORE TEXT
import { startFaultProxy } from '../support/fault-proxy.js';

const [store, fatal] = process.argv.slice(2);
const rule = ({ url }) => void (url.includes(fatal) && process.kill(process.pid, 'SIGKILL'));
console.log((await startFaultProxy(store, { rule })).endpoint);
