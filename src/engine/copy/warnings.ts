// What may surprise the reader of a COPY's files.
import { quoted, type Warning } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { isTextual, leafType } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import { readOf } from '../paths/options.js';
import { partitionsOf } from '../paths/partitions.js';
import type { CopyJob } from './job.js';

function undeclaredDecimals({ plan, columns, partitions }: CopyJob): Warning[] {
  if (plan.mode !== 'append' || (plan.format !== 'parquet' && plan.format !== 'arrow')) return [];
  return columns
    .filter(({ type, declared }, index) => leafType(type) === 'bigdecimal' && !declared && !partitions.includes(index))
    .map(({ name }) => ({
      code: 'undeclared_decimal',
      detail: `The decimal type of ${name} follows from its values, so it may differ from that of the folder's other files. Fix it with CAST(... AS decimal(p, s)).`,
    }));
}

/** A folder's name has no type, so text such as `1.50` or the empty text may come back as something else. */
function changedPartitions({ plan, folders, partitionColumns }: CopyJob, limits: Limits): Warning[] {
  const found = partitionsOf([...folders.keys()], readOf([plan.key], {}, limits), limits);
  return partitionColumns.flatMap(({ name, type }, index) => {
    const partition = found[index];
    if (!partition || !isTextual(type)) return [];
    for (const [folder, values] of folders) {
      const read = partition.valueOf(folder) ?? null;
      const text = read === null ? null : valueText(read, partition.type);
      // A decimal gets the places of the column's longest.
      if (text === values[index] && (text === null || partition.type !== 'bigdecimal')) continue;
      const change = `${quoted(String(values[index]))} of ${name} is read back as ${text === null ? 'null' : `the ${partition.type} ${text}`}`;
      return [
        {
          code: 'partition_retyped',
          detail: `A folder's name has no type, so the text ${change}. READ's option types keeps it as string.`,
        },
      ];
    }
    return [];
  });
}

function noRows({ plan, folders }: CopyJob): Warning[] {
  if (folders.size > 0) return [];
  return [{ code: 'no_rows', detail: `The query gave no rows, so no object was written to ${quoted(plan.key)}.` }];
}

export const warningsOfCopy = (job: CopyJob, limits: Limits): Warning[] => [
  ...undeclaredDecimals(job),
  ...changedPartitions(job, limits),
  ...noRows(job),
];
