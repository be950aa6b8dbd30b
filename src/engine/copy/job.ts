import type { Column, Value } from '../../core/types.js';
import { contentTypeOf, type FileKind } from '../../output/file.js';
import { objectIn, type BucketTarget } from '../../s3/target.js';
import { Commit, type NewFile } from './commit.js';
import type { Destination } from './destination.js';
import { fileNameOf, packingOf, partitionFolder, partitionIndexes } from './names.js';
import type { CopyPlan } from './plan.js';

/** What an engine is given to write a COPY's files. It names each by `fileOf`, and adds it to `commit`. */
export class CopyJob {
  readonly plan: CopyPlan;
  readonly bucket: BucketTarget;
  readonly kind: FileKind;
  /** The indexes of the columns of PARTITION_BY, which are not in the files. */
  readonly partitions: readonly number[];
  readonly commit: Commit;
  /** The values of each partition that has been named, by its folder. */
  readonly folders = new Map<string, readonly Value[]>();
  readonly #id: string;

  constructor(
    destination: Destination,
    readonly columns: readonly Column[],
  ) {
    const { plan } = destination;
    this.#id = destination.id;
    this.plan = plan;
    this.bucket = destination.bucket;
    this.kind = {
      ...plan.csv,
      format: plan.format,
      packing: packingOf(plan),
      codec: plan.compression,
      nativeJson: true,
      noBlankLines: true,
    };
    this.partitions = partitionIndexes(plan, columns);
    this.commit = new Commit(destination);
  }

  get partitionColumns(): Column[] {
    return this.partitions.flatMap((index) => this.columns[index] ?? []);
  }

  /** A file, for the values of its partition and its number there. A key that the store would not take is refused. */
  fileOf(values: readonly Value[], rows: number, part = 0): NewFile {
    const { plan } = this;
    const folder = partitionFolder(this.partitionColumns, values);
    const { key } = objectIn(
      this.bucket,
      plan.isFolder ? plan.key + folder + fileNameOf(plan, this.#id, part) : plan.key,
    );
    this.folders.set(folder, values);
    return { key, rows, contentType: contentTypeOf(this.kind) };
  }
}
