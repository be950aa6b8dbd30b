import { readFile, readdir, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';

const DATA = fileURLToPath(new URL('../examples/data', import.meta.url));

/** The connector's settings for a LocalStack, which takes any keys. */
export const optionsFor = (endpoint, bucket = 'demo') => ({
  endpoint,
  bucket,
  region: 'us-east-1',
  accesskey: 'LOCALSTACKACCESSKEY',
  secretkey: 'localstack-secret-key',
});

/** A bare SDK client for the store that a connector's settings name. */
export function clientFor({ endpoint, region, accesskey, secretkey }) {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const credentials = { accessKeyId: accesskey, secretAccessKey: secretkey };
  return new S3Client({ endpoint, region, credentials, forcePathStyle: true });
}

/** Creates the bucket, and stores examples/data at its root. */
export async function seed(options) {
  const client = clientFor(options);
  const Bucket = options.bucket;
  await client.send(new CreateBucketCommand({ Bucket }));
  for (const name of await readdir(DATA, { recursive: true })) {
    const path = join(DATA, name);
    if (!(await stat(path)).isFile()) continue;
    await client.send(new PutObjectCommand({ Bucket, Key: name.replaceAll(sep, '/'), Body: await readFile(path) }));
  }
  client.destroy();
}
