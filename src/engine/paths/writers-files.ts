// What Spark, Hadoop, Office and their like leave beside the data.

const FOLDER =
  /^(?:_temporary|_delta_log|_spark_metadata|_symlink_format_manifest|_change_data|\.hoodie|__MACOSX|__magic.*|\.spark-staging.*|\.hive-staging.*|_impala_insert_staging|\.ipynb_checkpoints)$/;

const FILE =
  /^(?:_SUCCESS|_SUCCESS\..*|_(?:common_)?metadata|_(?:committed|started)_.*|\.hoodie.*|\.DS_Store|Thumbs\.db|desktop\.ini|\.(?:git)?keep|~\$.*\.xls\w?|\.~lock\..*#|.*\.crc|.*_\$folder\$|.*\._COPYING_)$/s;

/** Whether a folder is a writer's own. Its name is given with no slash. */
export const isWritersFolder = (name: string): boolean => FOLDER.test(name);

/** `below` is what follows the folder that a path spells out, so a path may lead into such a folder on purpose. */
export function isWritersFile(below: string): boolean {
  const folders = below.split('/');
  const name = folders.pop() ?? '';
  return FILE.test(name) || folders.some(isWritersFolder);
}
