// COPY on Spark. The executors write under a temporary prefix, and the store copies each file from there to its place.
import { cursorOf, type Cursor } from '../../../core/cursor.js';
import { S3RowsError } from '../../../core/errors.js';
import { leafType, type Batch, type Value } from '../../../core/types.js';
import { decimalsIn, fitDeclared, isDeclared } from '../../../output/declared.js';
import { compareKeys } from '../../../s3/key-order.js';
import { isFolderMarker, joinPages, listPages, type ListedObject } from '../../../s3/listing.js';
import { listedObject, objectLob } from '../../../s3/object-lob.js';
import type { Query } from '../../../sql/tree.js';
import { fetchFooter, parseFooter } from '../../../tables/parquet/footer.js';
import { contentsOf } from '../../contents.js';
import type { CopyJob } from '../../copy/job.js';
import { writeFile } from '../../copy/write-file.js';
import { mapInOrder } from '../../in-order.js';
import { writeSettings } from '../access.js';
import { refusal } from '../errors.js';
import { uriFor } from '../objects.js';
import type { SparkStatement } from '../statement.js';
import { copySelect, FILE_COLUMN, hasFileColumn, misfitError, readFileCode, roomOf } from './select.js';

const MOST_PARTITIONS = 100_000;

/** The files are published by the commit, so Hadoop's own need be neither atomic nor marked. */
const WRITER_OPTIONS = {
  'mapreduce.fileoutputcommitter.algorithm.version': '2',
  'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false',
  'fs.s3a.committer.name': 'file',
  maxRecordsPerFile: '0',
  lineSep: '\n',
  datetimeRebaseMode: 'CORRECTED',
};

/** A file that an executor has written. */
interface Written extends Pick<ListedObject, 'key' | 'size'> {
  readonly values: readonly Value[];
  readonly task: number;
  readonly rows: number;
}

/** What the executors cannot write, if this COPY has any. */
function obstacleIn({ plan }: CopyJob, { fields }: Query): string | undefined {
  if (plan.format === 'xlsx' || plan.format === 'arrow') return `FORMAT ${plan.format}`;
  if (plan.format !== 'parquet' && plan.compression === 'zstd') return 'text that is packed with zstd';
  const awkward = fields.find(({ type, handle }) => handle || leafType(type) === 'object');
  if (awkward) return `the column ${awkward.name}, of type ${awkward.type}`;
  const time = fields.find(({ type }) => leafType(type) === 'time');
  return time && plan.format === 'parquet' ? `the time ${time.name} in Parquet` : undefined;
}

/** Writes one file in this process. */
async function writeHere(
  { workspace }: SparkStatement,
  job: CopyJob,
  batches: AsyncIterable<Batch> | Batch[],
): Promise<void> {
  const { session, signal } = workspace.context;
  const { columns } = job;
  const file = { ...job.fileOf([], 0) };
  const cursor: Cursor = {
    ...cursorOf(columns, []),
    async *batches() {
      for await (const batch of batches) {
        file.rows += batch.length;
        columns.forEach((column, index) => {
          if (!isDeclared(column)) return;
          const values = batch.flatMap((row) => decimalsIn(row[index]));
          fitDeclared(column, values, 'error', () => {});
        });
        yield batch;
      }
    },
    decimalSizes: async () => columns.map(roomOf),
    contents: (lob) => contentsOf(lob, session.limits, signal),
  };
  await writeFile(job, file, cursor);
}

async function writtenUnder({ workspace }: SparkStatement, job: CopyJob, prefix: string): Promise<Written[]> {
  const { context } = workspace;
  const { signal, session, warn } = context;
  const { objects } = await joinPages(listPages(job.bucket, { prefix }, signal));
  const files = objects.flatMap((object) => {
    const [, code = 'p', task] = /^(?:[^=/]+=([^/]+)\/)?part-(\d+)[^/]*$/.exec(object.key.slice(prefix.length)) ?? [];
    return task === undefined || isFolderMarker(object) ? [] : [{ object, code, task: Number(task) }];
  });
  async function rowsIn(object: ListedObject): Promise<number> {
    const store = context.procedureContext(undefined, 'write', 'COPY');
    const lob = objectLob(listedObject(job.bucket, object), { type: 'blob' }, store);
    return Number(parseFooter(await fetchFooter(lob, { limits: session.limits, signal, warn }), object.key).num_rows);
  }
  const written = await mapInOrder(files, async ({ object, code, task }): Promise<Written> => {
    const told = readFileCode(code, job.partitionColumns);
    return { ...object, values: told.values, task: told.task ?? task, rows: told.rows ?? (await rowsIn(object)) };
  });
  return written.filter(({ rows }) => rows > 0).sort((a, b) => a.task - b.task || compareKeys(a.key, b.key));
}

async function writeOnExecutors(statement: SparkStatement, query: Query, job: CopyJob): Promise<Written[]> {
  const { plan, bucket, commit } = job;
  const { settings, options } = await writeSettings(bucket);
  const temporary = await commit.temporaryPrefix();
  statement.session.configure(settings);
  let attempts = 0;
  let prefix = '';
  await statement
    .perform(
      () => copySelect(statement.emission, query, job),
      (sql) => {
        prefix = `${temporary}${++attempts}/`;
        return statement.session.write(sql, {
          path: uriFor(bucket.bucket, prefix.slice(0, -1)),
          format: plan.format === 'parquet' ? 'parquet' : 'text',
          partitionBy: hasFileColumn(job) ? [FILE_COLUMN] : [],
          options: { ...WRITER_OPTIONS, ...options, compression: plan.compression },
        });
      },
    )
    .catch((error: unknown) => Promise.reject(misfitError(error, query.fields)));
  return writtenUnder(statement, job, prefix);
}

/** `result` gives the query's rows in this process, and ends once its objects are known to be unchanged. */
export async function copyRows(
  statement: SparkStatement,
  query: Query,
  job: CopyJob,
  result: () => AsyncIterable<Batch>,
): Promise<void> {
  const obstacle = obstacleIn(job, query);
  if (obstacle && job.partitions.length > 0) throw refusal(`PARTITION_BY with ${obstacle}`);
  if (obstacle) return writeHere(statement, job, result());

  const written = await statement.objects.whileUnchanged(() => writeOnExecutors(statement, query, job));
  if (written.length === 0 && job.partitions.length === 0) return writeHere(statement, job, []);
  if (written.length > 1 && !job.plan.isFolder)
    throw new S3RowsError('engine_failed', `Spark wrote ${written.length} files for the one key ${job.plan.key}.`);
  const counts = new Map<string, number>();
  const files = written.map((stored) => {
    const partition = String(stored.values.map((value) => JSON.stringify(value === null ? null : String(value))));
    const part = counts.get(partition) ?? 0;
    counts.set(partition, part + 1);
    return { stored, file: job.fileOf(stored.values, stored.rows, part) };
  });
  if (counts.size > MOST_PARTITIONS) {
    const message = `PARTITION_BY makes more than ${MOST_PARTITIONS} folders. Partition by columns with fewer values.`;
    throw new S3RowsError('limit_exceeded', message);
  }
  for (const { stored, file } of files) await job.commit.addStored(file, stored);
}
