import type { ConnectorOptions } from '../../connector/options.js';
import { counted, S3RowsError, type Warning } from '../../core/errors.js';
import { VdbError } from '../../vdb/findings.js';
import { print } from '../destination.js';
import type { Flags } from '../flags.js';
import { withBackend } from '../session.js';
import { settingsOf } from '../settings.js';

interface Report {
  readonly faults: readonly S3RowsError[];
  readonly warnings: readonly Warning[];
}

async function reportOn(options: ConnectorOptions): Promise<Report> {
  let warnings: readonly Warning[] = [];
  try {
    await withBackend(options, async (backend) => void (warnings = backend.warnings()));
    return { faults: [], warnings };
  } catch (error) {
    if (error instanceof VdbError) return error.findings();
    throw error;
  }
}

const lineOf = (message: string): number => Number(/, line (\d+)/.exec(message)?.[1] ?? 0);

export async function check(flags: Flags, file: string): Promise<void> {
  const { connector } = await settingsOf(flags);
  const { faults, warnings } = await reportOn({ ...connector, vdb: file });
  const lines = [
    ...faults.map(({ message }) => `error: ${message}\n`),
    ...warnings.map(({ detail }) => `warning: ${detail}\n`),
  ];
  await print(lines.sort((a, b) => lineOf(a) - lineOf(b)).join(''));
  const found = `${counted(faults.length, 'error')} and ${counted(warnings.length, 'warning')}`;
  if (faults.length > 0) throw new S3RowsError('invalid_configuration', `${file} does not load: it has ${found}.`);
  await print(`${file} loads, with ${counted(warnings.length, 'warning')}.\n`);
}
