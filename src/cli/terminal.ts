// What the command says to its user, on standard error.
import { constants } from 'node:os';
import { messageOf, S3RowsError, type Warning } from '../core/errors.js';

/** A wrong use of the command, which exits with 2. */
export class UsageError extends S3RowsError {
  constructor(message: string) {
    super('invalid_argument', message);
  }
}

/** The end of a run that its user asked for, by a signal or by closing the pipe. It prints nothing. */
export class Interruption extends Error {
  readonly exitCode: number;

  constructor(cause: NodeJS.Signals) {
    super(cause);
    this.exitCode = cause === 'SIGPIPE' ? 0 : 128 + constants.signals[cause];
  }
}

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 } as const;

export const canRedraw = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== 'dumb';

export function styled(style: keyof typeof STYLES, text: string, stream: NodeJS.WriteStream = process.stderr): string {
  return canRedraw(stream) && !process.env.NO_COLOR ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** Keys and values are anyone's text: their control characters must not drive the terminal. */
export function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (unit) => `\\x${unit.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function tell(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function reportWarnings(warnings: readonly Warning[]): void {
  for (const { code, detail } of warnings) tell(`${styled('yellow', `warning (${code}):`)} ${harmless(detail)}`);
}

export function reportFailure(error: unknown): void {
  const label = error instanceof S3RowsError ? `error (${error.code}):` : 'error:';
  tell(`${styled('red', label)} ${harmless(messageOf(error))}`);
}
