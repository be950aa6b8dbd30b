// The settings of a query's session on which the meaning of our SQL rests, whatever the cluster's own are.
export type Settings = Readonly<Record<string, string>>;

const MIB = 1024 * 1024;

export const SESSION_SETTINGS: Settings = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.datetime.java8API.enabled': 'true',
  'spark.sql.legacy.timeParserPolicy': 'CORRECTED',
  'spark.sql.decimalOperations.allowPrecisionLoss': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.variable.substitute': 'false',
  // Spark's fault with these needs a subquery that refers to a lambda's variable, and we write none.
  'spark.sql.analyzer.allowSubqueryExpressionsInLambdasOrHigherOrderFunctions': 'true',
  'spark.sql.lateralColumnAlias.enableImplicitResolution': 'false',
  'spark.sql.crossJoin.enabled': 'true',
  'spark.sql.files.ignoreMissingFiles': 'false',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  // A LIMIT bounds the check of lines, which would otherwise start with one task.
  'spark.sql.limit.initialNumPartitions': '64',
  // Looking up the objects would take a task for each.
  'spark.sql.sources.parallelPartitionDiscovery.parallelism': '32',
  // A folder is listed flat, as we list it.
  'spark.sql.sources.useListFilesFileSystemList': 's3a',
  'spark.sql.parquet.inferTimestampNTZ.enabled': 'false',
  'spark.sql.legacy.parquet.nanosAsLong': 'true',
  'spark.sql.parquet.fieldId.read.enabled': 'false',
  'spark.sql.parquet.writeLegacyFormat': 'false',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
  // A planned write drops the order of the query's rows.
  'spark.sql.optimizer.plannedWrite.enabled': 'false',
  'spark.sql.files.maxPartitionNum': String(2 ** 31 - 1),
  // Spark takes the size of a file for that of the rows made from it, which an XML document's may far pass.
  'spark.sql.autoBroadcastJoinThreshold': String(MIB),
  // Java never compiles a longer method, so Spark is to split it.
  'spark.sql.codegen.hugeMethodLimit': '8000',
  // A cached file system would keep one session's keys for the next.
  'fs.s3a.impl.disable.cache': 'true',
  // Spark never closes one, and each would keep five threads to time its requests. The sockets have their own timeouts.
  'fs.s3a.connection.request.timeout': '0',
};

/** What opening a file is reckoned to cost, in bytes read. */
const OPEN_BYTES = MIB / 4;

/** `apart` gives each split a task of its own, so that a row's number in its task is its line in the split. */
export function splitSettings(totalBytes: number, apart: boolean): Settings {
  const bytes = Math.min(256 * MIB, Math.max(16 * MIB, Math.ceil(totalBytes / 1024)));
  return {
    'spark.sql.files.maxPartitionBytes': String(bytes),
    'spark.sql.files.openCostInBytes': String(apart ? bytes : OPEN_BYTES),
  };
}
