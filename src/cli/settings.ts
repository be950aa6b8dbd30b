import type { ConnectorOptions } from '../connector/options.js';
import type { ServiceOptions } from '../server/options.js';
import type { Flags } from './flags.js';

export interface Settings {
  readonly connector: ConnectorOptions;
  readonly service: ServiceOptions;
}

function overlay<Options extends object>(base: Options, over: Options): Options {
  return { ...base, ...Object.fromEntries(Object.entries(over).filter(([, value]) => value !== undefined)) };
}

/** The configuration file with the flags over it. The environment is read later, for whatever these leave out. */
export async function settingsOf(flags: Flags): Promise<Settings> {
  const file: Settings =
    flags.config === undefined
      ? { connector: {}, service: {} }
      : await (await import('./configuration.js')).readConfiguration(flags.config);
  const { bucket, region, endpoint, encoding, encryption, vdb, cacheDir, engine, sparkUrl, readOnly } = flags;
  const { host, port, pgPort, tlsCert, tlsKey, drainSeconds, logLevel, cluster, advertiseUrl, leaseSeconds } = flags;
  return {
    connector: overlay(file.connector, {
      ...{ bucket, region, endpoint, encoding, encryption, vdb, cacheDir, engine, sparkUrl, readOnly },
      requesterpays: flags.requesterPays,
      anonymous: flags.anonymous,
      cache: flags.cache === false ? false : undefined,
      allowedBuckets: flags.allowBucket,
      allowedEndpoints: flags.allowEndpoint,
      functionModules: flags.functions,
      functionXml: flags.functionXml,
      limits: { ...file.connector.limits, ...flags.limit },
    }),
    service: overlay(file.service, {
      ...{ host, port, pgPort, tlsCert, tlsKey, drainSeconds, logLevel, cluster, advertiseUrl, leaseSeconds },
      allowedHosts: flags.allowHost,
      allowedOrigins: flags.allowOrigin,
    }),
  };
}
