import type { S3Client } from '@aws-sdk/client-s3';
import { S3RowsError, quoted } from '../core/errors.js';
import { suggestion } from '../core/nearest.js';

/** An access key, as the AWS SDK's credential providers give it. */
export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

/** The override properties: the defaults of every procedure call. */
export interface SourceOptions {
  readonly bucket?: string;
  readonly region?: string;
  /** The encoding of text objects, by its IANA or Java name. Left out, it is worked out from each object. */
  readonly encoding?: string;
  /** `AES256` for SSE-C, `aws:kms` for SSE-KMS, or `none`. */
  readonly encryption?: string;
  /** The base URL of an S3-compatible store, which is addressed in path style. */
  readonly endpoint?: string;
  readonly accesskey?: string;
  readonly secretkey?: string;
  readonly sessiontoken?: string;
  /** For SSE-C, 32 bytes in base64 or 32 characters; for SSE-KMS, the key's id. */
  readonly encryptionkey?: string;
  /** Gives credentials in place of `accesskey` and `secretkey`, and is asked again when they expire. */
  readonly credentials?: () => Promise<Credentials>;
  /** Sends requests unsigned, for a public bucket. */
  readonly anonymous?: boolean;
  /** Agrees to pay for requests to a Requester Pays bucket. */
  readonly requesterpays?: boolean;
  /** Your own client, which then sends every request, with its endpoint, region, credentials and middleware. */
  readonly client?: S3Client;
}

const SETTINGS = ['bucket', 'region', 'encoding', 'encryption', 'endpoint', 'encryptionkey'] as const;
const KEY_PARTS = ['accesskey', 'secretkey', 'sessiontoken'] as const;
const SWITCHES = ['anonymous', 'requesterpays'] as const;
/** What a caller's own client decides. */
const CLIENT_SETTINGS = ['endpoint', 'region', 'anonymous', ...KEY_PARTS] as const;

/** The override properties, which may be in any letter case. */
export const PROPERTIES = [...SETTINGS, ...KEY_PARTS, ...SWITCHES];

type Property = (typeof PROPERTIES)[number];
type Properties = Partial<Record<Property, string>>;

const isProperty = (name: string): name is Property => (PROPERTIES as string[]).includes(name);
const variableOf = (name: Property): string => `S3ROWS_${name.toUpperCase()}`;
const invalid = (message: string): S3RowsError => new S3RowsError('invalid_configuration', message);

function textOf(name: Property, written: string, value: unknown): string {
  if (!SWITCHES.some((each) => each === name)) {
    if (typeof value === 'string') return value;
    throw invalid(`The setting ${written} must be a string.`);
  }
  const text = String(value).toLowerCase();
  if (text === 'true' || text === 'false') return text;
  throw invalid(`The setting ${written} must be true or false.`);
}

function propertiesIn(entries: readonly (readonly [string, unknown])[]): Properties {
  const properties: Properties = {};
  for (const [written, value] of entries) {
    const name = written.toLowerCase();
    if (!isProperty(name) || value === undefined || value === null || value === '') continue;
    const text = textOf(name, written, value);
    if (name in properties && properties[name] !== text) throw invalid(`The setting ${name} has two values.`);
    properties[name] = text;
  }
  return properties;
}

/** The half of a key pair that is missing, when any part of it is given. */
export function missingKeyPart(given: Properties): Property | undefined {
  if (KEY_PARTS.every((name) => given[name] === undefined)) return undefined;
  return (['accesskey', 'secretkey'] as const).find((name) => given[name] === undefined);
}

type Identity = Pick<SourceOptions, 'credentials' | 'anonymous' | (typeof KEY_PARTS)[number]>;

const hasKey = (level: Properties): boolean => KEY_PARTS.some((name) => name in level);

function picked<Name extends Property>(names: readonly Name[], levels: readonly Properties[]): Pick<Properties, Name> {
  return propertiesIn(names.map((name) => [name, levels.find((level) => name in level)?.[name]]));
}

/** Who sends the requests. It is taken whole from the first place that says anything of it. */
function identityOf({ credentials }: SourceOptions, levels: readonly [Properties, Properties, Properties]): Identity {
  const [own, environment] = levels;
  if (credentials !== undefined) {
    if (typeof credentials !== 'function') {
      throw invalid('The option credentials must be a function. Give fixed keys as accesskey and secretkey.');
    }
    if (hasKey(own)) throw invalid('Give either credentials, or accesskey and secretkey, not both.');
    if (own.anonymous === 'true') throw invalid('Give either credentials or anonymous, not both.');
    return { credentials };
  }
  const index = levels.findIndex(hasKey);
  const before = index < 0 ? levels : levels.slice(0, index + 1);
  if (picked(['anonymous'], before).anonymous === 'true') return { anonymous: true };
  const keys = levels[index] ?? {};
  const missing = missingKeyPart(keys);
  if (missing) {
    const place = ['the options', 'the environment', 'the VDB file'][index];
    const name = keys === environment ? variableOf(missing) : missing;
    throw invalid(`${name} is missing from ${place}. An accesskey and its secretkey are set in the same place.`);
  }
  return picked(KEY_PARTS, [keys]);
}

function checkClient({ client, credentials }: SourceOptions, own: Properties): void {
  if (typeof client?.send !== 'function' || typeof client.config?.region !== 'function') {
    throw invalid('The option client must be an S3Client of @aws-sdk/client-s3.');
  }
  const rival = credentials ? 'credentials' : CLIENT_SETTINGS.find((name) => name in own);
  if (rival) throw invalid(`The option ${rival} cannot go with client. Set it on the S3Client.`);
}

/** Merges the settings: `options` win over `S3ROWS_*` in `env`, which win over a VDB's translator properties. */
export function resolveSourceOptions(
  options: SourceOptions,
  env: Readonly<Record<string, string | undefined>>,
  vdbProperties: Readonly<Record<string, string>> = {},
): SourceOptions {
  const unknown = Object.keys(vdbProperties).find((name) => !isProperty(name.toLowerCase()));
  if (unknown !== undefined) {
    throw invalid(
      `The translator property ${quoted(unknown)} is not supported.${suggestion(unknown, PROPERTIES)} ` +
        `The properties are ${PROPERTIES.join(', ')}.`,
    );
  }
  const own = propertiesIn(Object.entries(options));
  const environment = propertiesIn(PROPERTIES.map((name) => [name, env[variableOf(name)]]));
  const vdb = propertiesIn(Object.entries(vdbProperties));
  const levels = [own, environment, vdb] as const;
  const paying = picked(['requesterpays'], levels).requesterpays === 'true';
  const settings = { ...picked(SETTINGS, levels), ...(paying && { requesterpays: true }) };
  if (options.client === undefined) return { ...settings, ...identityOf(options, levels) };
  checkClient(options, own);
  return { ...settings, endpoint: undefined, region: undefined, client: options.client };
}
