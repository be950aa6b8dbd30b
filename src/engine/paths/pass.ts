// One pass over a file's rows: it converts them under the guessed types, and gathers what proves or disproves those.
import type { Condition, LayoutOptions, Spec, Split } from '../../tables/format.js';
import type { Evidence } from '../../tables/infer/evidence.js';
import type { Profile, ReadWarning } from '../../tables/infer/index.js';
import { joinEvidence } from '../../tables/infer/join-evidence.js';
import type { Typing } from '../../tables/infer/merge.js';
import type { ColumnSpec, PathColumn } from '../../tables/specs.js';
import { mapInOrder } from '../in-order.js';
import type { Outcome, Segment, Sink } from '../read/protocol.js';
import { columnRead, fits, type ColumnRead } from './fit.js';
import type { PathObject } from './object.js';
import { kindOf, scanObject, scanStretch, type Scanned, type TaskMaker } from './splits.js';

/** A column that a pass reads, by its index in the file's layout. */
export interface Asked {
  readonly index: number;
  readonly typing: Typing;
  readonly guessed: boolean;
}

export interface PassRequest {
  readonly profile: Profile;
  readonly columns: readonly Asked[];
  /** The name of the FOR ERRORS column, which follows the others. */
  readonly errors?: string;
  /** Their `column` is an index into `columns`. */
  readonly conditions?: readonly Condition[];
  readonly rows?: number;
  /** Whether every split would convert its cells as the whole file does. */
  readonly maySplit: boolean;
  /** The options under which the object has yet to be seen to have this profile. */
  readonly presumed?: LayoutOptions;
  sink(): Sink;
}

/** The stored rows of one split. */
export interface Piece {
  readonly rows: number;
  readonly segments: readonly Segment[];
  readonly columns: readonly ColumnRead[];
}

/** What a pass leaves. Plain JSON. */
export interface Pass extends Pick<Outcome, 'rows' | 'cutShort' | 'warnings' | 'badRows' | 'reader' | 'why'> {
  /** The columns that were read, in the order in which they are stored, with the evidence of the guessed ones. */
  readonly columns: readonly { readonly index: number; readonly evidence?: Evidence }[];
  readonly pieces: readonly Piece[];
  /** The columns that the layout lacks. */
  readonly added: readonly ColumnSpec[];
  readonly outgrown: boolean;
}

export function taskMaker(request: PassRequest, stored = true): TaskMaker {
  const { profile, columns, errors, conditions = [], rows, presumed } = request;
  const own = profile.spec as Spec;
  const specs: ColumnSpec[] = columns.map(({ index, typing }) => ({ ...own.columns[index]!, ...typing }));
  if (errors !== undefined) specs.push({ name: errors, type: 'json', errors: true });
  const guessed = specs.map((_, at) => columns[at]?.guessed ?? false);
  const scan = { layout: profile, spec: { ...own, columns: specs }, guessed, conditions, rows, stored };
  return (split?: Split) => ({
    kind: 'scan',
    format: profile.format,
    request: { ...scan, split },
    presumed,
    sink: request.sink(),
  });
}

function evidenceOf(scans: readonly Scanned[], at: number): Evidence | undefined {
  let joined: Evidence | undefined;
  for (const { outcome, lineShift } of scans) {
    const evidence = outcome.proof.evidence?.[at];
    if (evidence) joined = joined ? joinEvidence(joined, evidence, lineShift) : evidence;
  }
  return joined;
}

function warningsOf(outcomes: readonly Outcome[]): ReadWarning[] {
  const heard = new Set<string>();
  return outcomes.flatMap(({ warnings }) => {
    const news = warnings.filter((warning) => !heard.has(kindOf(warning)));
    for (const warning of news) heard.add(kindOf(warning));
    return news;
  });
}

const identityOf = ({ path, name }: PathColumn): string => path ?? name;

/** A reader may tell again of a column that an earlier pass has added to the spec. */
function addedColumns({ spec }: Profile, outcomes: readonly Outcome[]): ColumnSpec[] {
  const told = outcomes.flatMap(({ proof }) => proof.added ?? []);
  const added = new Map(told.map((column) => [identityOf(column), column]));
  for (const column of added.size > 0 ? (spec?.columns ?? []) : []) added.delete(identityOf(column));
  return [...added.values()];
}

const readsOf = ({ proof }: Outcome, columns: readonly Asked[]): ColumnRead[] =>
  columns.map(({ typing }, at) => columnRead(typing, proof.evidence?.[at], proof.misfits?.includes(at) ?? false));

/**
 * `retype` gives a guessed column's type from the evidence of all its rows. The splits whose values that type would
 * change are read again. When the rows are not kept there is nothing to mend, and `retype` is left out.
 */
export async function runPass(
  object: PathObject,
  request: PassRequest,
  retype?: (index: number, evidence: Evidence) => Typing,
): Promise<Pass> {
  const { profile, columns, rows } = request;
  const maySplit = request.maySplit && profile.splittable === true && rows === undefined;
  const scans = await scanObject(object, taskMaker(request), maySplit);
  const outgrown = scans.some(({ outcome }) => outcome.proof.outgrown);
  const read = columns.map(({ index, guessed }, at) => ({
    index,
    evidence: guessed ? evidenceOf(scans, at) : undefined,
  }));
  const proved = columns.map(({ index, typing }, at): Asked => {
    const { evidence } = read[at]!;
    return { index, typing: evidence && retype ? retype(index, evidence) : typing, guessed: false };
  });

  async function mended({ stretch, outcome }: Scanned): Promise<[Outcome, ColumnRead[]]> {
    const reads = readsOf(outcome, columns);
    if (!retype || outgrown || reads.every((each, at) => fits(each, proved[at]!.typing))) return [outcome, reads];
    const again = await scanStretch(object, taskMaker({ ...request, columns: proved, presumed: undefined }), stretch);
    return [again, reads.map((each, at) => ({ ...each, typing: proved[at]!.typing, misfit: false }))];
  }

  const results = await mapInOrder(scans, mended);
  const outcomes = results.map(([outcome]) => outcome);
  const { reader, why, cutShort } = outcomes[0]!;
  return {
    columns: read,
    pieces: results.map(([{ rows: count, segments }, reads]) => ({ rows: count, segments, columns: reads })),
    added: addedColumns(
      profile,
      scans.map(({ outcome }) => outcome),
    ),
    outgrown,
    rows: outcomes.reduce((sum, outcome) => sum + outcome.rows, 0),
    badRows: outcomes.reduce((sum, outcome) => sum + outcome.badRows, 0),
    warnings: warningsOf(outcomes),
    cutShort,
    reader,
    why: scans.length > 1 ? `${why}, in ${scans.length} splits` : why,
  };
}
