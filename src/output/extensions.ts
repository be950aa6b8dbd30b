// What a file's name says of its contents, for COPY and for the command's --output.
import type { FormatName } from './formats.js';
import { PACKINGS, type Packing } from './packing.js';

const FORMAT_OF = new Map<string, FormatName>([
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['json', 'json'],
  ['jsonl', 'ndjson'],
  ['ndjson', 'ndjson'],
  ['parquet', 'parquet'],
  ['parq', 'parquet'],
  ['pq', 'parquet'],
  ['arrow', 'arrow'],
  ['arrows', 'arrow'],
  ['xlsx', 'xlsx'],
]);

export interface NamedContents {
  readonly format?: FormatName;
  readonly packing?: Packing;
  /** The one before the packing's, in small letters and with no dot. */
  readonly extension: string;
}

/** The format and the packing that a name such as `a.jsonl.gz` ends in, in any letter case. */
export function contentsNamed(path: string): NamedContents {
  const extensions = path.toLowerCase().split(/[/\\]/).at(-1)!.split('.').slice(1);
  const packing = (Object.keys(PACKINGS) as Packing[]).find((name) =>
    PACKINGS[name].extensions.some((extension) => extension === extensions.at(-1)),
  );
  const extension = extensions.at(packing ? -2 : -1) ?? '';
  return { format: FORMAT_OF.get(extension), packing, extension };
}
