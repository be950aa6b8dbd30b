// Delta, Iceberg and Hudi tables, whose folders also hold rows that have been removed.
import { S3RowsError, type Warning } from '../../core/errors.js';

const MARKS = {
  Delta: /(?:^|\/)_delta_log\//,
  Hudi: /(?:^|\/)\.hoodie\//,
  Iceberg: /(?:^|\/)metadata\/[^/]*\.metadata\.json(?:\.gz)?$/,
};

/** Lists one level of a folder: its keys and its subfolders. */
export type LevelLister = (prefix: string) => Promise<readonly string[]>;

/** The kind of table that these keys show. */
export const versionedTableIn = (keys: readonly string[]): string | undefined =>
  Object.entries(MARKS).find(([, mark]) => keys.some((key) => mark.test(key)))?.[0];

/** Where the table would start whose data lie in this folder. */
export function tableRootOf(folder: string): string {
  const names = folder.split('/').slice(0, -1);
  while (names.at(-1)?.includes('=')) names.pop();
  if (names.at(-1) === 'data') names.pop();
  return names.map((name) => `${name}/`).join('');
}

/** Looking for a table's log costs a request, which is spent only on files that are named as a table's are. */
export const mayBeTableData = (key: string): boolean => /\.(?:parquet|orc|avro)$|(?:^|\/)part-[^/]*$/i.test(key);

export async function versionedTableAt(root: string, list: LevelLister): Promise<string | undefined> {
  const names = await list(root);
  const metadata = names.includes(`${root}metadata/`) ? await list(`${root}metadata/`) : [];
  return versionedTableIn([...names, ...metadata].map((name) => name.slice(root.length)));
}

const finding = (path: string, kind: string): string =>
  `${path} holds files of ${kind === 'Iceberg' ? 'an' : 'a'} ${kind} table, which keeps rows that have been removed or replaced.`;

export const versionedTableError = (path: string, kind: string): S3RowsError =>
  new S3RowsError(
    'unsupported',
    `${finding(path, kind)} Export the table with a ${kind} reader. A glob such as '${path.replace(/\/?$/, '/')}**/*.parquet' reads the files as they are.`,
    { key: path },
  );

export const versionedTableWarning = (path: string, kind: string): Warning => ({
  code: 'versioned_table',
  detail: `${finding(path, kind)} The result may have such rows too.`,
});
