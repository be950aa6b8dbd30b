import { messageOf } from '../../core/errors.js';
import { parseJson } from '../../server/json.js';
import type { Flags } from '../flags.js';
import { statementOf } from '../input.js';
import { prompt } from '../prompt.js';
import { formatOf, showResult } from '../results.js';
import { advisingSample } from '../sample-advice.js';
import { withSession } from '../session.js';
import { UsageError } from '../terminal.js';

function parametersOf({ param = [], params }: Flags): readonly unknown[] {
  try {
    const values = params === undefined ? param : parseJson(params, '--params');
    if (Array.isArray(values)) return values;
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  throw new UsageError(`--params takes a JSON array, such as '[7, "east", null]'.`);
}

export async function query(flags: Flags, argument?: string): Promise<void> {
  formatOf(flags);
  if (argument === undefined && flags.file === undefined && process.stdin.isTTY) {
    return withSession(flags, (session) => prompt(session, flags));
  }
  const params = parametersOf(flags);
  const sql = await statementOf(flags, argument);
  await withSession(flags, (session) =>
    showResult(session, flags, () => advisingSample(session, sql, session.backend.open(sql, params, session.call))),
  );
}
