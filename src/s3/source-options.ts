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
}

const SETTINGS = ['bucket', 'region', 'encoding', 'encryption', 'endpoint', 'encryptionkey'] as const;
const KEY_PARTS = ['accesskey', 'secretkey', 'sessiontoken'] as const;
const PROPERTIES = [...SETTINGS, ...KEY_PARTS];

type Property = (typeof PROPERTIES)[number];
type Properties = Partial<Record<Property, string>>;

const isProperty = (name: string): name is Property => (PROPERTIES as string[]).includes(name);
const variableOf = (name: Property): string => `S3ROWS_${name.toUpperCase()}`;
const invalid = (message: string): S3RowsError => new S3RowsError('invalid_configuration', message);

function propertiesIn(entries: readonly (readonly [string, unknown])[]): Properties {
  const properties: Properties = {};
  for (const [written, value] of entries) {
    const name = written.toLowerCase();
    if (!isProperty(name) || value === undefined || value === null || value === '') continue;
    if (typeof value !== 'string') throw invalid(`The setting ${written} must be a string.`);
    if (name in properties && properties[name] !== value) throw invalid(`The setting ${name} has two values.`);
    properties[name] = value;
  }
  return properties;
}

/** The half of a key pair that is missing, when any part of it is given. */
export function missingKeyPart(given: Properties): Property | undefined {
  if (KEY_PARTS.every((name) => given[name] === undefined)) return undefined;
  return (['accesskey', 'secretkey'] as const).find((name) => given[name] === undefined);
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
  const settings = propertiesIn(SETTINGS.map((name) => [name, own[name] ?? environment[name] ?? vdb[name]]));

  const hasKey = (level: Properties): boolean => KEY_PARTS.some((name) => name in level);
  if (options.credentials !== undefined) {
    if (typeof options.credentials !== 'function') {
      throw invalid('The option credentials must be a function. Give fixed keys as accesskey and secretkey.');
    }
    if (hasKey(own)) throw invalid('Give either credentials, or accesskey and secretkey, not both.');
    return { ...settings, credentials: options.credentials };
  }
  const keys = [own, environment, vdb].find(hasKey) ?? {};
  const missing = missingKeyPart(keys);
  if (missing) {
    const place = keys === own ? 'the options' : keys === vdb ? 'the VDB file' : 'the environment';
    const name = keys === environment ? variableOf(missing) : missing;
    throw invalid(`${name} is missing from ${place}. An accesskey and its secretkey are set in the same place.`);
  }
  return { ...settings, ...propertiesIn(KEY_PARTS.map((name) => [name, keys[name]])) };
}
