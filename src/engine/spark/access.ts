// How the executors reach a bucket: the store, the credentials and the key that our own request used.
import { messageOf, S3RowsError } from '../../core/errors.js';
import { loadSdk } from '../../s3/clients.js';
import type { Procedure } from '../../s3/procedure.js';
import { locateBucket, locateObject, type BucketTarget, type Overrides } from '../../s3/target.js';
import type { Value } from '../../core/types.js';
import type { StatementContext } from '../context.js';
import { refusal } from './errors.js';
import type { Settings } from './settings.js';

/** A procedure's call, which can be made again. */
export interface ProcedureCall {
  readonly source: string;
  readonly procedure: Procedure;
  readonly args: Readonly<Record<string, Value>>;
}

const PROVIDERS = 'org.apache.hadoop.fs.s3a';

/** S3A repeats all of the SDK's attempts. With its own seven repeats, a store that is gone holds a job for minutes. */
const REPEATS = 2;

/** Where a call goes, by the connector's own rules: a stand-in for the procedure is given its arguments and context. */
export async function targetOf(
  context: StatementContext,
  { source, procedure, args }: ProcedureCall,
): Promise<BucketTarget> {
  let target: BucketTarget | undefined;
  const locating: Procedure = {
    ...procedure,
    async *run(given, within) {
      const overrides = given as unknown as Overrides & { readonly name: string };
      target = await ('pattern' in given ? locateBucket : locateObject)(overrides, within);
      yield {};
    },
  };
  for await (const row of context.call(source, locating, args)) void row;
  return target!;
}

async function credentialSettings({ source, connection }: BucketTarget): Promise<Settings> {
  if (connection.credentials === 'anonymous')
    return { 'aws.credentials.provider': `${PROVIDERS}.AnonymousAWSCredentialsProvider` };
  const { config } = source.clients.get(await loadSdk(), connection);
  const { accessKeyId, secretAccessKey, sessionToken } = await config.credentials().catch((error: unknown) => {
    throw new S3RowsError(
      'missing_setting',
      `There are no credentials to give to Spark: ${messageOf(error)}`,
      {},
      { cause: error },
    );
  });
  return {
    // Named, so that the cluster's own role is never used in the caller's place.
    'aws.credentials.provider': `${PROVIDERS}.${sessionToken ? 'Temporary' : 'Simple'}AWSCredentialsProvider`,
    'access.key': accessKeyId,
    'secret.key': secretAccessKey,
    ...(sessionToken && { 'session.token': sessionToken }),
  };
}

function checkReach({ source, connection }: BucketTarget): void {
  if (connection.bucketInHost) throw refusal("an endpoint whose host names the bucket, outside AWS's own");
  if (connection.accessPoint) throw refusal('an access point');
  if (source.options.client) throw refusal("a caller's own S3Client, which the executors cannot use");
}

/** S3A's settings for a bucket, under their short names. */
async function bucketSettings(target: BucketTarget): Promise<Settings> {
  const { source, bucket, connection, encryption, requesterPays, limits } = target;
  checkReach(target);
  return {
    ...(await credentialSettings(target)),
    'endpoint.region': source.bucketRegions.get(`${target.endpoint}/${bucket}`) ?? connection.region,
    endpoint: connection.endpoint ?? '',
    'path.style.access': String(connection.endpoint !== undefined || bucket.includes('.')),
    'requester.pays.enabled': String(requesterPays),
    'attempts.maximum': String(limits.storeAttempts),
    'retry.limit': String(REPEATS),
    'encryption.algorithm': encryption.kind === 'customer' ? 'SSE-C' : '',
    'encryption.key': encryption.kind === 'customer' ? encryption.key.toString('base64') : '',
  };
}

/**
 * Spark's pages hide the settings whose names hold `secret`, so each value is set under such a name, and S3A's own
 * setting only refers to that. Hadoop fills in `${}`.
 */
function concealed(bucket: string, use: string, own: Settings): { settings: Settings; options: Settings } {
  const entries = Object.entries(own).map(([name, value]) => ({
    name,
    value,
    alias: `s3rows.secret.${use}.${bucket}.${name}`,
  }));
  return {
    settings: Object.fromEntries(entries.map(({ alias, value }) => [alias, value])),
    options: Object.fromEntries(entries.map(({ name, alias }) => [`fs.s3a.bucket.${bucket}.${name}`, `\${${alias}}`])),
  };
}

/** A session's settings for reading a bucket. */
export async function readSettings(target: BucketTarget): Promise<Settings> {
  const { settings, options } = concealed(target.bucket, 'read', await bucketSettings(target));
  return { ...settings, ...options };
}

/** The options of a job that writes to a bucket, which the session may read with other keys, and the settings that they need. */
export async function writeSettings(target: BucketTarget): Promise<{ settings: Settings; options: Settings }> {
  const { encryption } = target;
  const kms = encryption.kind === 'kms' && {
    'encryption.algorithm': 'SSE-KMS',
    'encryption.key': encryption.keyId ?? '',
  };
  return concealed(target.bucket, 'write', { ...(await bucketSettings(target)), ...kms });
}
