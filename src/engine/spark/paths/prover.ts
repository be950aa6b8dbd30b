// Proves a path's inferred types on the cluster. A plain line cannot change them, so only the odd ones are surveyed.
import { ColumnSurvey, type Evidence } from '../../../tables/infer/evidence.js';
import type { Profile } from '../../../tables/infer/index.js';
import { joinEvidence } from '../../../tables/infer/join-evidence.js';
import type { PathColumn as JsonColumn } from '../../../tables/specs.js';
import { mapInOrder } from '../../in-order.js';
import { PathFile } from '../../paths/file.js';
import { declaredTyping } from '../../paths/guess.js';
import type { PathTable, Prover } from '../../paths/table.js';
import { groupsOf } from '../lines/check.js';
import type { Survey } from '../lines/object.js';
import { tooManyOddLines } from '../lines/rows.js';
import type { SparkStatement } from '../statement.js';
import { checkedColumns, LineReading, type Part } from './line-objects.js';

/** The table's files that have columns. */
export function partsOf({ files }: PathTable): Part[] {
  const parts = files.map((file, number): Part => ({
    run: number,
    file,
    number,
    indexOf: ({ merged }) => merged.indexes.get(number),
  }));
  return parts.filter(({ file }) => file.layout.spec);
}

/** A file's profile with what its odd lines have shown. */
function revised(
  reading: LineReading,
  part: Part,
  { evidence: found, added }: Survey,
  nulls?: readonly string[],
): Profile {
  const { profile } = part.file;
  const columns: JsonColumn[] = [...(profile.spec?.columns ?? [])];
  const evidence = [...profile.evidence];
  function indexOf(column: JsonColumn): number {
    const index = columns.findIndex(({ path }) => path === column.path);
    if (index >= 0) return index;
    evidence.push(new ColumnSurvey(nulls).evidence);
    return columns.push(column) - 1;
  }
  added.forEach(indexOf);
  reading.columns.forEach((column, at) => {
    const more: Evidence | undefined = found[at];
    if (!more || Object.keys(more.kinds).length === 0) return;
    const index = part.indexOf(column) ?? indexOf(reading.jsonColumn(part, column));
    evidence[index] = joinEvidence(evidence[index]!, more);
  });
  return { ...profile, evidence, spec: profile.spec && { ...profile.spec, columns } };
}

export function proverFor(statement: SparkStatement): Prover {
  const { session, signal } = statement.workspace.context;
  // The scan meets the same lines again, and it is the one to warn of them.
  const context = { limits: session.limits, signal, warn() {} };
  /** The shapes under which each table was last checked, and what to say if that has not been enough. */
  const rounds = new Map<PathTable, { readonly shapes: string; readonly failure?: Error }>();

  return async (table) => {
    const { read, files } = table;
    statement.objects.notePath(table);
    const open = partsOf(table).filter(({ file }) => !file.layout.complete);
    const reading = new LineReading(table, checkedColumns(table));
    const isGuessed = reading.columns.some(({ name }) => !declaredTyping(read, name));
    // In JSON, a column may have its first value anywhere.
    if (!open.some(({ file }) => isGuessed || file.layout.format === 'json')) return undefined;

    const objects = await mapInOrder(open, (part) => reading.objectOf(part, context));
    const shapes = JSON.stringify(
      groupsOf(objects, reading.sizes).map(({ shape, objects: { length } }) => [shape, length]),
    );
    const last = rounds.get(table);
    if (last?.shapes === shapes && last.failure) throw last.failure;
    if (last?.shapes === shapes) return undefined;

    const findings = await statement.lineChecks.find(objects, reading.sizes);
    rounds.set(table, { shapes, failure: findings.isComplete ? undefined : tooManyOddLines(findings) });
    const learned = [...files];
    for (const [object, odd] of findings.odd) {
      const part = open[objects.indexOf(object)]!;
      const profile = revised(reading, part, await object.survey(odd, context), read.layout.nulls);
      learned[object.run] = new PathFile(part.file.object, read, profile);
    }
    return findings.odd.size > 0 || !findings.isComplete ? learned : undefined;
  };
}
