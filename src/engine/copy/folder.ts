// What a COPY's folder holds before it, and what others put there meanwhile.
import { S3RowsError, quoted } from '../../core/errors.js';
import { contentsNamed } from '../../output/extensions.js';
import { isFolderMarker, listPage, listPages, type ListedObject } from '../../s3/listing.js';
import { objectIn } from '../../s3/target.js';
import { versionedTableIn } from '../paths/versioned-tables.js';
import { isWritersFile } from '../paths/writers-files.js';
import type { Destination } from './destination.js';
import { partitionNamesIn } from './names.js';
import { formatNamed } from './plan.js';

async function* objectsOf({ plan, bucket, store }: Destination): AsyncGenerator<ListedObject> {
  for await (const { objects } of listPages(bucket, { prefix: plan.key }, store.signal)) {
    yield* objects.filter(({ key }) => key.startsWith(plan.key));
  }
}

const isData = ({ plan }: Destination, object: ListedObject): boolean =>
  !isFolderMarker(object) && !isWritersFile(object.key.slice(plan.key.length));

async function hasOthersData(destination: Destination): Promise<boolean> {
  for await (const object of objectsOf(destination)) {
    if (isData(destination, object) && !object.key.includes(destination.id)) return true;
  }
  return false;
}

/** Without OVERWRITE or APPEND, the folder must hold no data. It is asked before the query, and again before publishing. */
export async function checkStillEmpty(destination: Destination): Promise<void> {
  const { isFolder, mode, key } = destination.plan;
  if (!isFolder || mode !== 'refuse' || !(await hasOthersData(destination))) return;
  const message = `The folder ${quoted(key)} holds objects. Give OVERWRITE to replace them, or APPEND to add to them.`;
  throw new S3RowsError('precondition_failed', message, { key });
}

/** Refuses to add files that would not make one table with the folder's first. */
async function checkAppend(destination: Destination): Promise<void> {
  const { plan, bucket, store } = destination;
  const page = await listPage(bucket, { prefix: plan.key }, store.signal).catch((error: unknown) => {
    // Credentials that may only write can append.
    if (!(error instanceof S3RowsError) || error.code !== 'access_denied') throw error;
  });
  const refuse = (reason: string): S3RowsError =>
    new S3RowsError('precondition_failed', `APPEND cannot add to ${quoted(plan.key)}: ${reason}`, { key: plan.key });
  const objects = page?.objects ?? [];
  const table = versionedTableIn(objects.map(({ key }) => key.slice(plan.key.length)));
  if (table) throw refuse(`it holds a table of ${table}, whose readers would not see the new rows.`);

  const files = objects.filter((object) => isData(destination, object)).map(({ key }) => key.slice(plan.key.length));
  const formats = new Set(files.flatMap((file) => formatNamed(contentsNamed(file).format) ?? []));
  const layouts = new Set(files.map((file) => partitionNamesIn(file).join(', ').toUpperCase()));
  const [first] = files;
  if (first === undefined || plan.key === '') return;
  if (formats.size > 0 && !formats.has(plan.format)) {
    throw refuse(`its files are ${[...formats].join(' and ')}, and not ${plan.format}. Give that FORMAT.`);
  }
  if (layouts.has(plan.partitionBy.join(', ').toUpperCase())) return;
  const names = partitionNamesIn(first).join(', ');
  throw refuse(names ? `its files need PARTITION_BY (${names}).` : 'its files have no PARTITION_BY.');
}

/** Checks the folder for the COPY's mode, and gives the keys that OVERWRITE will delete. */
export async function keysToReplace(destination: Destination): Promise<string[]> {
  const { plan, bucket } = destination;
  const keys: string[] = [];
  if (plan.mode === 'append') await checkAppend(destination);
  await checkStillEmpty(destination);
  if (!plan.isFolder || plan.mode !== 'overwrite') return keys;
  for await (const { key } of objectsOf(destination)) {
    // `objectIn` refuses, before anything is written, a key that could not be deleted.
    if (key !== plan.key) keys.push(objectIn(bucket, key).key);
  }
  return keys;
}

/** The COPY has succeeded by now, so a failure to look is none of its own. */
export async function warnOfOtherWriters(destination: Destination): Promise<void> {
  const { plan, store } = destination;
  if (!plan.isFolder || plan.mode === 'append' || !(await hasOthersData(destination).catch(() => false))) return;
  const detail = `Another writer has put objects in ${quoted(plan.key)} meanwhile. They are kept, and are read with the new ones.`;
  store.warn({ code: 'other_writer', detail });
}
