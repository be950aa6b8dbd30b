import { S3RowsError, quoted } from '../core/errors.js';
import { DEFAULT_LIMITS, limitVariable, type Limits } from '../core/limits.js';
import { suggestion } from '../core/nearest.js';
import type { EngineSettings } from '../engine/engine.js';
import { PROPERTIES } from '../s3/source-options.js';
import type { Environment } from '../vdb/placeholders.js';
import type { ConnectorOptions } from './options.js';

const OPTIONS =
  `credentials client vdb cache cacheDir engine sparkUrl limits readOnly allowedBuckets allowedEndpoints properties
  functions functionModules functionXml localFiles`.split(/\s+/);

const invalid = (message: string): S3RowsError => new S3RowsError('invalid_configuration', message);

/** A misspelt `readOnly` or `encryptionkey` must not pass for none. */
function checkOptions(options: ConnectorOptions): void {
  for (const name of Object.keys(options)) {
    if (OPTIONS.includes(name) || PROPERTIES.some((property) => property === name.toLowerCase())) continue;
    throw invalid(`There is no option ${quoted(name)}.${suggestion(name, [...PROPERTIES, ...OPTIONS])}`);
  }
  for (const name of ['allowedBuckets', 'allowedEndpoints', 'functions', 'functionModules'] as const) {
    if (options[name] !== undefined && !Array.isArray(options[name]))
      throw invalid(`The option ${name} must be an array.`);
  }
  if (options.allowedEndpoints?.some((endpoint) => !URL.canParse(endpoint)))
    throw invalid('Each of allowedEndpoints must be a URL.');
}

function limitsOf(given: Partial<Limits>, env: Environment): Limits {
  const names = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
  const unknown = Object.keys(given).find((name) => !(name in DEFAULT_LIMITS));
  if (unknown !== undefined) throw invalid(`There is no limit ${quoted(unknown)}.${suggestion(unknown, names)}`);
  const limits = { ...DEFAULT_LIMITS };
  for (const name of names) {
    const value = Number(given[name] ?? (env[limitVariable(name)] || limits[name]));
    const mayBeZero = name === 'waitingQueries' || name === 'cacheBytes';
    if (!Number.isFinite(value) || value < 0 || (value === 0 && !mayBeZero))
      throw invalid(`The limit ${name} (${limitVariable(name)}) must be a number above 0.`);
    limits[name] = value;
  }
  return limits;
}

/** The settings other than the stores', from the options and then the environment. */
export function settingsOf(options: ConnectorOptions, env: Environment): EngineSettings {
  checkOptions(options);
  const engine = (options.engine ?? (env.S3ROWS_ENGINE || 'duckdb')).toLowerCase();
  const sparkUrl = options.sparkUrl ?? (env.S3ROWS_SPARK_URL || undefined);
  if (engine !== 'duckdb' && engine !== 'spark')
    throw invalid(`The engine must be duckdb or spark, but is ${quoted(engine)}.`);
  if (engine === 'spark' && !sparkUrl) {
    throw new S3RowsError(
      'missing_setting',
      'The engine spark needs a Spark Connect URL: set --spark-url, sparkUrl or S3ROWS_SPARK_URL.',
    );
  }
  return {
    limits: limitsOf(options.limits ?? {}, env),
    cache: options.cache ?? true,
    cacheDir: options.cacheDir ?? (env.S3ROWS_CACHE_DIR || undefined),
    sparkUrl: engine === 'spark' ? sparkUrl : undefined,
  };
}
