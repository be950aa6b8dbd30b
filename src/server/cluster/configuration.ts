// What two replicas must have in common before one may answer for the other.
import { readFileSync } from 'node:fs';
import type { Backend } from '../../connector/api.js';
import type { ConnectorOptions } from '../../connector/options.js';
import { settingsOf } from '../../connector/settings.js';
import type { Limits } from '../../core/limits.js';
import { readPackageJson } from '../../core/package-files.js';
import { resolveSourceOptions, Source, type SourceOptions } from '../../s3/source.js';
import { SqlText } from '../../sql/text.js';
import { loadVdb } from '../../vdb/load.js';

/** These suit a replica to its machine, and change no answer. */
const CAPACITIES: readonly string[] = [
  'memoryBytes',
  'scratchBytes',
  'runningQueries',
  'waitingQueries',
  'storeIdleSeconds',
  'storeAttempts',
  'cacheBytes',
] satisfies (keyof Limits)[];

/** Whose rights the store is read with. Temporary keys differ between replicas of one role, and so tell nothing. */
function identityOf({ accesskey, sessiontoken, anonymous }: SourceOptions, env: NodeJS.ProcessEnv): unknown {
  if (anonymous) return false;
  if (accesskey) return sessiontoken ? undefined : accesskey;
  return [env.AWS_PROFILE, env.AWS_ROLE_ARN, env.AWS_SESSION_TOKEN ? undefined : env.AWS_ACCESS_KEY_ID];
}

async function storeOf(options: SourceOptions, limits: Limits): Promise<unknown> {
  const source = new Source(options, limits);
  const { endpoint } = await source.store().finally(() => source.close());
  const { bucket, encoding, encryption, encryptionkey } = options;
  return { endpoint, bucket, encoding, encryption, encryptionkey, identity: identityOf(options, process.env) };
}

/** JSON in which SQL counts by its text and its tree, where placeholders are filled, and not by the path of its file. */
function textOf(configuration: unknown): string {
  const texts = new Set<string>();
  const tree = JSON.stringify(configuration, (_, value: unknown) => {
    if (value instanceof SqlText) return void texts.add(value.sql);
    return typeof value === 'bigint' ? `${value}n` : value;
  });
  return JSON.stringify([tree, ...texts]);
}

/** Everything that decides an answer, as text. It holds secrets. */
export async function configurationOf({ limits, procedures }: Backend, options: ConnectorOptions): Promise<string> {
  const { sources, ...definitions } = loadVdb(options.vdb, procedures, process.env, limits);
  const stores = sources.map(({ properties }) =>
    storeOf(resolveSourceOptions(options, process.env, properties), limits),
  );
  return textOf({
    version: readPackageJson().version,
    definitions: { ...definitions, procedures: definitions.procedures.filter(({ kind }) => kind === 'virtual') },
    stores: await Promise.all(stores),
    sparkUrl: settingsOf(options, process.env).sparkUrl,
    limits: Object.entries(limits).filter(([name]) => !CAPACITIES.includes(name)),
    readOnly: options.readOnly ?? false,
    allowedBuckets: options.allowedBuckets?.toSorted(),
    allowedEndpoints: options.allowedEndpoints?.toSorted(),
    properties: Object.entries(options.properties ?? {}).sort(),
    functionModules: options.functionModules?.map((path) => readFileSync(path, 'utf8')),
  });
}
