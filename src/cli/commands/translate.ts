import { print } from '../destination.js';
import type { Flags } from '../flags.js';
import { statementOf } from '../input.js';
import { withSession } from '../session.js';
import { reportWarnings } from '../terminal.js';

export async function translate(flags: Flags, argument?: string): Promise<void> {
  const statement = await statementOf(flags, argument);
  await withSession(flags, async ({ backend }) => {
    const { sql, warnings } = await backend.translate(statement, flags.dialect ?? '');
    await print(`${sql}\n`);
    reportWarnings(warnings);
  });
}
