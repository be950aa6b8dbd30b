import { setMaxListeners } from 'node:events';
import type { S3Client } from '@aws-sdk/client-s3';
import { S3RowsError, messageOf, quoted } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { Clients, loadSdk, quietClient } from './clients.js';
import { checkEncryption } from './encryption.js';
import type { Credentials, SourceOptions } from './source-options.js';

export { resolveSourceOptions, type SourceOptions } from './source-options.js';

/** The configured store, once the AWS SDK's own settings have been consulted. */
interface Store {
  /** A base URL with no final slash; AWS when left out. */
  readonly endpoint?: string;
  readonly region?: string;
}

/** Bytes that the readers of one source may together fetch ahead of need. */
const READ_AHEAD_BYTES = 96 * 1024 * 1024;

function baseUrl(endpoint: string): string {
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    const shown = /[@?]/.test(endpoint) ? '' : ` ${quoted(endpoint)}`;
    const message = `The endpoint${shown} must be a base URL with no user or query, such as http://localhost:9000.`;
    throw new S3RowsError('invalid_configuration', message);
  }
  return url.href.replace(/\/+$/, '');
}

/** Tells a provider's failure from the store's, which would be tried again. */
const guarded = (provider: () => Promise<Credentials>) => async (): Promise<Credentials> => {
  try {
    return await provider();
  } catch (error) {
    throw new S3RowsError(
      'missing_setting',
      `The credentials function failed: ${messageOf(error)}`,
      {},
      { cause: error },
    );
  }
};

async function storeOf({ config }: S3Client): Promise<Store> {
  const region = await config.region().catch((cause: unknown) => {
    throw new S3RowsError('missing_setting', 'The S3Client of the option client has no region.', {}, { cause });
  });
  const own = await config.endpoint?.();
  if (!own) return { endpoint: await config.serviceConfiguredEndpoint?.(), region };
  return { endpoint: baseUrl(`${own.protocol}//${own.hostname}${own.port ? `:${own.port}` : ''}${own.path}`), region };
}

async function findStore(options: SourceOptions): Promise<Store> {
  if (options.client) return storeOf(options.client);
  const stated = options.region ?? (process.env.AWS_REGION || undefined);
  const fallback = process.env.AWS_DEFAULT_REGION || undefined;
  // The SDK's search for a region ends with a wait for EC2's metadata, which a store with its own keys has no use for.
  if (options.endpoint && (stated || options.accesskey || options.credentials || options.anonymous)) {
    return { endpoint: baseUrl(options.endpoint), region: stated ?? fallback };
  }
  const { config } = quietClient(await loadSdk(), {});
  const endpoint =
    options.endpoint ??
    (await config.serviceConfiguredEndpoint?.().catch((error: unknown) => {
      throw new S3RowsError(
        'invalid_configuration',
        `The AWS profile cannot be used: ${messageOf(error)}`,
        {},
        { cause: error },
      );
    }));
  const region = stated ?? (await config.region().catch(() => fallback));
  return { endpoint: endpoint && baseUrl(endpoint), region };
}

/** A configured store and the connections to it. Its state is private, so printing it shows no secret. */
export class Source {
  readonly #options: SourceOptions;
  readonly #clients: Clients;
  readonly #closing = new AbortController();
  readonly #writes = new Set<Promise<unknown>>();
  #store: Promise<Store> | undefined;

  /** The regions that redirects have named, by endpoint and bucket. */
  readonly bucketRegions = new Map<string, string>();
  /** What refusals have shown that the configured store lacks. */
  readonly quirks = { refusesMd5: false };
  readonly readAhead = { freeBytes: READ_AHEAD_BYTES };

  constructor(options: SourceOptions, limits: Limits) {
    if (options.endpoint) baseUrl(options.endpoint);
    checkEncryption(options);
    this.#options = options;
    this.#clients = new Clients(limits.storeIdleSeconds, options.credentials && guarded(options.credentials));
    setMaxListeners(0, this.#closing.signal);
  }

  get options(): SourceOptions {
    return this.#options;
  }

  /** The configured values that no log or message may show. */
  get secrets(): string[] {
    const { accesskey, secretkey, sessiontoken, encryptionkey } = this.#options;
    return [accesskey, secretkey, sessiontoken, encryptionkey].filter((secret) => secret !== undefined);
  }

  get clients(): Clients {
    return this.#clients;
  }

  /** Aborted by `close`. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  store(): Promise<Store> {
    return (this.#store ??= findStore(this.#options));
  }

  /** Makes `close` wait for a write, which has parts to discard when it is cancelled. */
  async finishing<Result>(write: Promise<Result>): Promise<Result> {
    this.#writes.add(write);
    try {
      return await write;
    } finally {
      this.#writes.delete(write);
    }
  }

  /** Cancels what is under way, discards unfinished uploads and closes the sockets. */
  async close(): Promise<void> {
    this.#closing.abort(new S3RowsError('shutting_down', 'The connector has been closed.'));
    await Promise.allSettled(this.#writes);
    this.#clients.close();
  }
}
