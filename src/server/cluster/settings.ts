import { S3RowsError } from '../../core/errors.js';
import { DEFAULTS, type ServiceOptions } from '../options.js';

export interface ClusterSettings {
  readonly redisUrl: string;
  readonly secret: string;
  /** Left out, it is the URL that the service listens on. */
  readonly advertiseUrl?: string;
  readonly leaseMilliseconds: number;
}

const EVERY_ADDRESS = /^[0.:]*$/;

// No refusal quotes a URL, which may hold a password.
const invalid = (message: string): S3RowsError => new S3RowsError('invalid_configuration', message);

function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw invalid('--advertise-url (S3ROWS_ADVERTISE_URL) must have no user or path, such as http://10.0.0.5:8080.');
}

/** The cluster's settings, from the options and then the environment; undefined for a service on its own. */
export function clusterSettingsOf(options: ServiceOptions, env: NodeJS.ProcessEnv): ClusterSettings | undefined {
  const { host = DEFAULTS.host, leaseSeconds = DEFAULTS.leaseSeconds } = options;
  const redisUrl = options.cluster ?? env.S3ROWS_CLUSTER;
  if (!redisUrl) return undefined;
  if (!/^rediss?:\/\/[^/]/.test(redisUrl) || !URL.canParse(redisUrl)) {
    throw invalid('--cluster (S3ROWS_CLUSTER) must be a redis:// or rediss:// URL, such as redis://localhost:6379.');
  }
  const secret = options.clusterSecret ?? env.S3ROWS_CLUSTER_SECRET?.trim();
  if (!secret) {
    const message = 'A cluster needs a secret. Set S3ROWS_CLUSTER_SECRET to one long random text on every replica.';
    throw new S3RowsError('missing_setting', message);
  }
  const advertised = options.advertiseUrl ?? env.S3ROWS_ADVERTISE_URL;
  if (!advertised && EVERY_ADDRESS.test(host)) {
    const message = 'A replica that listens on every address must tell the others its own. Set --advertise-url.';
    throw new S3RowsError('missing_setting', message);
  }
  if (!(leaseSeconds >= 1)) throw invalid('--lease-seconds must be 1 or more.');
  return {
    redisUrl,
    secret,
    advertiseUrl: advertised ? originOf(advertised) : undefined,
    leaseMilliseconds: Math.round(leaseSeconds * 1000),
  };
}
