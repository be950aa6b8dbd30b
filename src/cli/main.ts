#!/usr/bin/env node
import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { Interruption, reportFailure, UsageError } from './terminal.js';

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interruption) return error.exitCode;
  reportFailure(error);
  return error instanceof UsageError ? 2 : 1;
}

// A failed write reaches its writer through the callback; unheard, the event would end the process before its clean-up.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

// The AWS SDK's notice about its own future releases is nothing that the command's user can act on.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

// A statement that opens with a comment is not a flag.
const args = process.argv.slice(2).map((argument) => (/^--[^=]*\n/.test(argument) ? ` ${argument}` : argument));

try {
  await createProgram().parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = exitCodeOf(error);
}

// The results have been taken by now. A log that nobody reads must not keep the process alive.
if (process.stderr.writableLength > 0) setTimeout(() => process.exit(), 2000).unref();
