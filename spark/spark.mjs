import { spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installSpark } from './install.mjs';

const START_SECONDS = 300;
const LOOPBACK = '127.0.0.1';

/** Many short queries run sooner without the optimising compiler. S3ROWS_TEST_SPARK_JAVA replaces these options. */
const JAVA_OPTIONS =
  process.env.S3ROWS_TEST_SPARK_JAVA ?? '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m';

/** Two executor processes, unless S3ROWS_TEST_SPARK_MASTER names another master, such as local[2], which starts sooner. */
const MASTER = process.env.S3ROWS_TEST_SPARK_MASTER ?? 'local-cluster[2,1,3072]';
const EXECUTORS = MASTER.startsWith('local-cluster') ? 2 : 0;

const SETTINGS = {
  'spark.driver.extraJavaOptions': JAVA_OPTIONS,
  'spark.executor.extraJavaOptions': JAVA_OPTIONS,
  'spark.task.maxFailures': 1,
  'spark.connect.grpc.binding.address': LOOPBACK,
  'spark.connect.grpc.binding.port': 0,
  'spark.driver.host': LOOPBACK,
  'spark.driver.memory': '3g',
  'spark.executor.memory': '3g',
  'spark.ui.port': 0,
  'spark.sql.shuffle.partitions': 2,
  // S3A's default chain would ask the instance metadata address.
  'spark.hadoop.fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
};

function launch(home, folder, logFile) {
  const settings = { ...SETTINGS, 'spark.local.dir': folder, 'spark.sql.warehouse.dir': join(folder, 'warehouse') };
  const args = [
    ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', MASTER],
    ...Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]),
    'spark-internal',
  ];
  const env = {
    ...process.env,
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: '2.13',
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_HOSTNAME: LOOPBACK,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const log = openSync(logFile, 'w');
  // In a process group of its own, which its executors share.
  const child = spawn(join(home, 'bin/spark-submit'), args, {
    env,
    cwd: folder,
    stdio: ['ignore', log, log],
    detached: true,
  });
  closeSync(log);
  return child;
}

async function portsIn(logFile, child) {
  const deadline = Date.now() + START_SECONDS * 1000;
  let log = '';
  while (Date.now() < deadline && child.exitCode === null && child.signalCode === null) {
    log = readFileSync(logFile, 'utf8');
    const connect = /Spark Connect server started at: \S*:(\d+)/.exec(log)?.[1];
    const ui = /service 'SparkUI' on port (\d+)/.exec(log)?.[1];
    if (connect && log.split('Registered executor').length > EXECUTORS) return { connect, ui };
    await sleep(300);
  }
  throw new Error(`Spark did not start. Its log ends:\n${log.slice(-4000)}`);
}

/**
 * Runs a Spark Connect server with two executor processes on 127.0.0.1. Resolves to `{url, ui, logFile, group, close}`,
 * where `ui` is the base URL of Spark's pages and REST API, and `group` the number of its process group.
 */
export async function startSpark() {
  const home = await installSpark();
  const folder = mkdtempSync(join(tmpdir(), 's3rows-spark-'));
  const logFile = join(folder, 'driver.log');
  const child = launch(home, folder, logFile);
  function close() {
    process.off('exit', close);
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    for (const path of [folder, join(home, 'work')]) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  }
  process.on('exit', close);
  try {
    const { connect, ui } = await portsIn(logFile, child);
    return { url: `sc://${LOOPBACK}:${connect}`, ui: `http://${LOOPBACK}:${ui}`, logFile, group: child.pid, close };
  } catch (error) {
    close();
    throw error;
  }
}
