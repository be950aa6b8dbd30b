import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_LIMITS, type Limits } from '../core/limits.js';
import { suggestion } from '../core/nearest.js';
import { DEFAULTS, LOG_LEVELS } from '../server/options.js';

/** What commander makes of the flags below and of each command's own. */
export interface Flags {
  readonly config?: string;
  readonly bucket?: string;
  readonly region?: string;
  readonly endpoint?: string;
  readonly encoding?: string;
  readonly encryption?: string;
  readonly requesterPays?: boolean;
  readonly anonymous?: boolean;
  readonly vdb?: string;
  readonly cache?: boolean;
  readonly cacheDir?: string;
  readonly engine?: 'duckdb' | 'spark';
  readonly sparkUrl?: string;
  readonly readOnly?: boolean;
  readonly allowBucket?: string[];
  readonly allowEndpoint?: string[];
  readonly functions?: string[];
  readonly functionXml?: string;
  readonly limit?: Partial<Limits>;
  readonly role?: string[];

  readonly host?: string;
  readonly port?: number;
  readonly pgPort?: number;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly allowHost?: string[];
  readonly allowOrigin?: string[];
  readonly drainSeconds?: number;
  readonly cluster?: string;
  readonly advertiseUrl?: string;
  readonly leaseSeconds?: number;
  readonly logLevel?: (typeof LOG_LEVELS)[number];

  readonly format?: string;
  readonly output?: string;
  readonly escapeFormulas?: boolean;

  readonly file?: string;
  readonly param?: string[];
  readonly params?: string;
  readonly sheet?: string;
  readonly delimiter?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly header?: number;
  readonly nulls?: string[];
  readonly types?: string;
  readonly rows?: string;
  readonly sample?: number;
  readonly errors?: string;
  readonly json?: boolean;
  readonly dialect?: string;
  readonly recursive?: boolean;
  readonly contentType?: string;
  readonly ifMatch?: string;
  readonly overwrite?: boolean;
}

export const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; repeatable`).argParser((value, earlier: string[] = []) => [...earlier, value]);

const wholeNumber =
  (most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 0 to ${most}.`);
  };

function addLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [, name = '', value] = /^(\w+)=(\d+(?:\.\d+)?)$/.exec(text) ?? [];
  if (value === undefined) throw new InvalidArgumentError('Write NAME=NUMBER, such as querySeconds=60.');
  const names = Object.keys(DEFAULT_LIMITS);
  if (names.includes(name)) return { ...earlier, [name]: Number(value) };
  throw new InvalidArgumentError(`There is no such limit.${suggestion(name, names) || ` Use ${names.join(', ')}.`}`);
}

/** The settings that every command takes. Secrets have no flags, which `ps` would show. */
export const connectorFlags = (): Option[] => [
  new Option('--bucket <name>', 'the bucket'),
  new Option('--region <name>', "the bucket's region"),
  new Option('--endpoint <url>', 'an S3-compatible store'),
  new Option('--encoding <name>', 'the encoding of text objects; worked out if left out'),
  new Option('--encryption <kind>', 'AES256 or aws:kms, with S3ROWS_ENCRYPTIONKEY'),
  new Option('--requester-pays', 'accept the charges of a Requester Pays bucket'),
  new Option('--anonymous', 'read a public bucket with no credentials'),
  new Option('--vdb <file>', 'a Teiid VDB file, or a .ddl file of views'),
  new Option('--config <file>', 'a JSON file of settings, which flags win over'),
  new Option('--cache-dir <folder>', 'where parsed tables are kept'),
  new Option('--no-cache', 'keep no parsed tables'),
  new Option('--engine <name>', 'what runs the queries').choices(['duckdb', 'spark']),
  new Option('--spark-url <url>', 'the Spark Connect server'),
  new Option('--read-only', 'refuse every save and delete'),
  repeatable('--allow-bucket <name>', 'allow only the buckets so named'),
  repeatable('--allow-endpoint <url>', "allow a call's own endpoint here"),
  repeatable('--functions <module>', 'a module of your own functions'),
  repeatable('--role <name>', "act with this role too, for a VDB file's data roles"),
  new Option('--function-xml <file>', 'your own translations of functions'),
  new Option('--limit <name=number>', 'change a limit; repeatable').argParser(addLimit),
];

export const serviceFlags = (): Option[] => [
  new Option('--host <address>', `where to listen (${DEFAULTS.host}); beyond loopback it needs S3ROWS_TOKEN`),
  new Option('--port <number>', `the port (${DEFAULTS.port}); 0 takes a free one`).argParser(wholeNumber(65_535)),
  new Option('--pg-port <number>', "also speak PostgreSQL's protocol, on this port").argParser(wholeNumber(65_535)),
  new Option('--tls-cert <file>', 'a certificate in PEM, for TLS on both ports'),
  new Option('--tls-key <file>', "the certificate's key"),
  repeatable('--allow-host <name>', 'answer to this Host too'),
  repeatable('--allow-origin <origin>', 'let pages of this origin call'),
  new Option(
    '--drain-seconds <number>',
    `how long requests may go on after SIGTERM (${DEFAULTS.drainSeconds}; statements ${DEFAULTS.statementDrainSeconds})`,
  ).argParser(wholeNumber(86_400)),
  new Option('--cluster <url>', "the replicas' Redis, with S3ROWS_CLUSTER_SECRET"),
  new Option('--advertise-url <url>', 'where the other replicas reach this one'),
  new Option('--lease-seconds <number>', `how long a replica may be silent (${DEFAULTS.leaseSeconds})`).argParser(
    wholeNumber(3600),
  ),
  new Option('--log-level <level>', 'the least level to log').choices(LOG_LEVELS),
];

/** The options of READ that are not among every command's settings. */
export const readFlags = (): Option[] => [
  new Option('--format <name>', "the files' format, such as csv, fixed, json, xml, excel or parquet"),
  new Option('--delimiter <text>', 'what stands between fields'),
  new Option('--quote <character>', 'the character around a field; empty for none'),
  new Option('--escape <character>', 'the character that makes the next one plain text'),
  new Option('--comment <text>', 'skip the lines that start with this'),
  new Option('--header <row>', "the header's row; 0 for none").argParser(wholeNumber(Number.MAX_SAFE_INTEGER)),
  repeatable('--nulls <text>', 'a text that means null'),
  new Option('--types <columns>', "some columns' types, such as 'qty integer, due date'"),
  new Option('--sheet <name>', "a sheet's name, its number from 1, or * for all"),
  new Option('--rows <path>', 'the path of the rows in XML or JSON'),
  new Option('--sample <rows>', 'look only at so many first rows').argParser(wholeNumber(Number.MAX_SAFE_INTEGER)),
  new Option('--errors <name>', 'add a FOR ERRORS column of this name'),
];

export const outputFlags = (): Option[] => [
  new Option('--format <name>', 'table, json, ndjson, csv, arrow, parquet or xlsx'),
  new Option('-o, --output <file>', 'write a file or s3://bucket/key, whole or not at all'),
  new Option('--escape-formulas', 'in CSV, keep a spreadsheet from running text as a formula'),
];
