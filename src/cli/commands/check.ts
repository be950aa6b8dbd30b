import type { Flags } from '../flags.js';
import { withBackend } from '../session.js';
import { settingsOf } from '../settings.js';

export async function check(flags: Flags, file: string): Promise<void> {
  const { connector } = await settingsOf(flags);
  await withBackend({ ...connector, vdb: file }, async () => {});
}
