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

/** Where a call goes, by the connector's own rules: a stand-in for the procedure is given its arguments and context. */
async function targetOf(context: StatementContext, { source, procedure, args }: ProcedureCall): Promise<BucketTarget> {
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
    throw new S3RowsError('missing_setting', `There are no credentials to give to Spark: ${messageOf(error)}`);
  });
  return {
    // Named, so that the cluster's own role is never used in the caller's place.
    'aws.credentials.provider': `${PROVIDERS}.${sessionToken ? 'Temporary' : 'Simple'}AWSCredentialsProvider`,
    'access.key': accessKeyId,
    'secret.key': secretAccessKey,
    ...(sessionToken && { 'session.token': sessionToken }),
  };
}

/** S3A's settings for the bucket of a call. */
export async function accessSettings(context: StatementContext, call: ProcedureCall): Promise<Settings> {
  const target = await targetOf(context, call);
  const { source, bucket, connection, encryption } = target;
  if (connection.bucketInHost) throw refusal("an endpoint whose host names the bucket, outside AWS's own");
  // Spark's pages hide the settings whose names hold `secret`, so the key goes by such a name. Hadoop fills in `${}`.
  const keyName = `s3rows.secret.${bucket}`;
  const own = {
    ...(await credentialSettings(target)),
    'endpoint.region': source.bucketRegions.get(`${target.endpoint}/${bucket}`) ?? connection.region,
    endpoint: connection.endpoint ?? '',
    'path.style.access': String(connection.endpoint !== undefined || bucket.includes('.')),
    'encryption.algorithm': encryption.kind === 'customer' ? 'SSE-C' : '',
    'encryption.key': encryption.kind === 'customer' ? `\${${keyName}}` : '',
  };
  return {
    ...Object.fromEntries(Object.entries(own).map(([name, value]) => [`fs.s3a.bucket.${bucket}.${name}`, value])),
    [keyName]: encryption.kind === 'customer' ? encryption.key.toString('base64') : '',
  };
}
