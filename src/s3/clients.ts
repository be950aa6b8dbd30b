import { createRequire } from 'node:module';
import type { S3Client, S3ClientConfig } from '@aws-sdk/client-s3';
import { HttpHandler } from './http-handler.js';
import { remember } from './remember.js';
import type { Credentials } from './source-options.js';

export type Sdk = typeof import('@aws-sdk/client-s3');

/** Where a client sends requests, and as whom. */
export interface Connection {
  /** A base URL; AWS when left out. */
  readonly endpoint?: string;
  /** The endpoint's host names the bucket, so a path is only a key. */
  readonly bucketInHost?: boolean;
  /** The bucket is an access point's ARN, which the SDK puts into the host's name. */
  readonly accessPoint?: boolean;
  readonly region: string;
  /** `configured` is the source's provider, or else the SDK's chain. */
  readonly credentials: Credentials | 'configured' | 'anonymous';
}

const MAX_CLIENTS = 64;
const QUIET = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

let loaded: Sdk | undefined;

/**
 * Not by `import()`. Right after a socket's file has been looked at, Node 20 leaves the links in a module's path
 * unresolved, and a CommonJS module behind one, as with pnpm, then comes with no exports.
 */
export const loadSdk = async (): Promise<Sdk> =>
  (loaded ??= createRequire(import.meta.url)('@aws-sdk/client-s3') as Sdk);

/** On Node 20 the SDK prints a notice about releases that package.json's range leaves out. */
export function quietClient(sdk: Sdk, configuration: S3ClientConfig): S3Client {
  const unset = process.env[QUIET] === undefined;
  if (unset) process.env[QUIET] = 'true';
  try {
    return new sdk.S3Client(configuration);
  } finally {
    if (unset) delete process.env[QUIET];
  }
}

function dropBucketFromPath(client: S3Client): void {
  client.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as { path: string };
      request.path = request.path.replace(/^\/[^/]*/, '');
      return next(args);
    },
    { step: 'build' },
  );
}

/** The SDK clients of one source. They share one pool of sockets, so dropping a client frees all that it holds. */
export class Clients {
  readonly #clients = new Map<string, S3Client>();
  readonly #handler: HttpHandler;
  readonly #provider: (() => Promise<Credentials>) | undefined;

  constructor(idleSeconds: number, provider: (() => Promise<Credentials>) | undefined) {
    this.#handler = new HttpHandler(idleSeconds * 1000);
    this.#provider = provider;
  }

  get(sdk: Sdk, connection: Connection): S3Client {
    const key = JSON.stringify(connection);
    const client = this.#clients.get(key) ?? this.#create(sdk, connection);
    remember(this.#clients, key, client, MAX_CLIENTS);
    return client;
  }

  /** Forgets a client, and with it the credentials that it was given. */
  drop(connection: Connection): void {
    this.#clients.delete(JSON.stringify(connection));
  }

  close(): void {
    this.#clients.clear();
    this.#handler.close();
  }

  #create(sdk: Sdk, { endpoint, bucketInHost, accessPoint, region, credentials }: Connection): S3Client {
    const client = quietClient(sdk, {
      region,
      ...(endpoint && { endpoint, forcePathStyle: !accessPoint, useFipsEndpoint: false, useDualstackEndpoint: false }),
      ...this.#identity(credentials),
      requestHandler: this.#handler as unknown as S3ClientConfig['requestHandler'],
      // request.ts tries again, since the SDK would not once a body has begun.
      maxAttempts: 1,
      // Many compatible stores refuse checksum headers. The signature covers each body's SHA-256 anyway.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      expectContinueHeader: false,
    });
    if (bucketInHost) dropBucketFromPath(client);
    return client;
  }

  #identity(credentials: Connection['credentials']): S3ClientConfig {
    // The SDK's chain would keep a profile's file for as long as the process lives, though its keys are rotated.
    if (credentials === 'configured') return { credentials: this.#provider, ignoreCache: true } as S3ClientConfig;
    // The SDK writes to the object that it is given.
    if (credentials !== 'anonymous') return { credentials: { ...credentials } };
    return { credentials: { accessKeyId: '', secretAccessKey: '' }, signer: { sign: async (request) => request } };
  }
}
