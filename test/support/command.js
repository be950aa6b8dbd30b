// Runs the built command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

/** The environment that points the command at a store. */
export const environmentOf = (options) =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [`S3ROWS_${name.toUpperCase()}`, value]));

/** Starts a program, by default the command, with none of this machine's AWS or s3rows settings. */
export function start(args, { env, cwd, program = [process.execPath, MAIN], detached } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(?:AWS|S3ROWS)_/.test(name));
  const child = spawn(program[0], [...program.slice(1), ...args], {
    cwd,
    detached,
    env: { ...Object.fromEntries(inherited), AWS_EC2_METADATA_DISABLED: 'true', ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {});
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));

  /** Resolves to the first match in a stream's text, once there is one. */
  async function printed(name, pattern) {
    while (!pattern.test(output[name])) {
      const end = await Promise.race([once(child[name], 'data').then(() => undefined), ended]);
      if (end && !pattern.test(end[name])) throw new Error(`It ended without printing ${pattern}: ${end.stderr}`);
    }
    return pattern.exec(output[name]);
  }

  return {
    child,
    ended,
    printed,
    listening: async () => (await printed('stderr', /"url":"(.+?)"/))[1],
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

export function run(args, { input, ...options } = {}) {
  const { child, ended } = start(args, options);
  child.stdin.end(input);
  return ended;
}
