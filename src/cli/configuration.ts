// The file of `--config`.
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../core/errors.js';
import { DEFAULT_LIMITS } from '../core/limits.js';
import { LOG_LEVELS } from '../server/options.js';
import { parseJson, validated } from '../server/json.js';
import { readText } from './input.js';
import type { Settings } from './settings.js';
import { UsageError } from './terminal.js';

const text = z.string();
const texts = z.array(text);

/** A path in the file is relative to the file's own folder. */
function schemaFor(folder: string): z.ZodObject {
  const path = text.transform((relative) => resolve(folder, relative));
  const service = z.strictObject({
    host: text,
    port: z.int().min(0).max(65_535),
    pgPort: z.int().min(0).max(65_535),
    tlsCert: path,
    tlsKey: path,
    token: text.min(1),
    tokens: z.array(z.strictObject({ name: text.min(1), roles: texts, token: text.min(1) })),
    allowedHosts: texts,
    allowedOrigins: texts,
    drainSeconds: z.number().min(0).max(86_400),
    clientIdleSeconds: z.number().positive().max(86_400),
    logLevel: z.enum(LOG_LEVELS),
    cluster: text,
    clusterSecret: text.min(1),
    advertiseUrl: text,
    leaseSeconds: z.number().min(1).max(3600),
  });
  const settings = z.strictObject({
    bucket: text,
    region: text,
    endpoint: text,
    encoding: text,
    encryption: text,
    accesskey: text,
    secretkey: text,
    sessiontoken: text,
    encryptionkey: text,
    requesterpays: z.boolean(),
    anonymous: z.boolean(),
    vdb: path,
    cache: z.boolean(),
    cacheDir: path,
    engine: z.enum(['duckdb', 'spark']),
    sparkUrl: text,
    limits: z.strictObject(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, z.number()]))).partial(),
    readOnly: z.boolean(),
    allowedBuckets: texts,
    allowedEndpoints: texts,
    properties: z.record(text, text),
    functionModules: z.array(path),
    functionXml: path,
    service: service.partial(),
  });
  return settings.partial().extend({ version: z.literal(1, 'Write "version": 1, the only version so far') });
}

export async function readConfiguration(file: string): Promise<Settings> {
  const contents = await readText(file);
  try {
    const { service = {}, ...connector } = validated(schemaFor(dirname(file)), parseJson(contents, file), file);
    delete connector.version;
    return { connector, service } as Settings;
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
