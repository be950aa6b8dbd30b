// A function module whose functions do what a fault in the engine or a reader would.
import { existsSync, writeFileSync } from 'node:fs';

if (existsSync(process.env.TEST_BROKEN_WHILE ?? '')) throw new Error('It is broken for now');

const MIB = 1024 * 1024;
const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

const fault = (name, parameters, evaluate) => ({
  name,
  parameters,
  returns: 'integer',
  deterministic: false,
  evaluate,
});

export default [
  fault('own_pid', [], () => process.pid),
  fault('crash', [], () => process.kill(process.pid, 'SIGKILL')),
  // It blocks the main thread for ever, and leaves its pid in a file.
  fault('hang', ['string'], (file) => {
    writeFileSync(file, String(process.pid));
    pause(Infinity);
  }),
  fault('hold', ['integer', 'integer'], (mebibytes, milliseconds) => {
    const held = [];
    while (held.length * 16 < mebibytes) held.push(Buffer.alloc(16 * MIB, 1));
    pause(milliseconds);
    return held.length * 16;
  }),
];
