// One run of a table function. All its columns are declared, so all are read and checked.
import type { Lob } from '../../core/lob.js';
import { badRowsWarning } from '../../tables/cells/faults.js';
import type { TableSpec } from '../../tables/specs.js';
import { isQuiet, type Outcome } from '../read/protocol.js';
import { isSmall, isWorthCaching } from '../read/sizes.js';
import type { EntryRequest, Workspace } from '../workspace.js';
import type { Allowance, Reading, Report, StoredRows } from './read-scan.js';

export interface TableRun {
  readonly run: number;
  readonly lob: Lob;
  readonly spec: TableSpec;
  /** How many runs the scan has. */
  readonly count: number;
}

/** XQuery's functions whose value does not come from the document. */
const VARYING = /current-(?:date|time)|implicit-timezone|random-number-generator|function-lookup/;

function cacheUse({ spec }: TableRun, { rows, exactly }: Allowance): EntryRequest<Outcome>['cache'] {
  if (spec.kind === 'xml' && VARYING.test(JSON.stringify(spec))) return 'bypass';
  if (rows === undefined) return 'keep';
  return exactly ? 'bypass' : 'peek';
}

function reportOf(outcome: Outcome, { source }: Lob): Report {
  const count = outcome.badRows > 0 ? [badRowsWarning(source.key, outcome.badRows)] : [];
  return { ...outcome, warnings: [...outcome.warnings, ...count] };
}

export function tableReading(workspace: Workspace, table: TableRun, given: Allowance): Reading {
  const { run, lob, spec, count } = table;
  const allowance = isSmall(lob) ? { ...given, rows: undefined } : given;
  const task = { kind: 'table', spec, rows: allowance.rows } as const;

  async function store(): Promise<StoredRows> {
    const fill = (folder: string): Promise<Outcome> => workspace.read(lob, { ...task, sink: workspace.sinkIn(folder) });
    const { folder, meta, hit } = await workspace.entry<Outcome>(lob, {
      variant: spec,
      cache: cacheUse(table, allowance),
      accepts: allowance.rows === undefined ? undefined : isQuiet,
      fill,
    });
    const placing = spec.columns.map(({ type }, index) => ({ index, type }));
    return { ...reportOf(meta, lob), folder, hit, pieces: [{ ...meta, placing }] };
  }

  return {
    run,
    lob,
    store: !isSmall(lob) || isWorthCaching(lob, count) ? store : undefined,
    stream: async (onBatch) =>
      reportOf(await workspace.read(lob, { ...task, sink: { kind: 'batches' } }, { onBatch }), lob),
  };
}
