// The store, and the folder in it, that each physical model reads.
import { sameName } from '../sql/schema.js';
import type { Fault } from './findings.js';
import type { Draft, Model, Property } from './model.js';
import { booleanOf, checkProperty, findProperty, isStoreProperty } from './properties.js';
import { isOurs, noteAbsentModel, resolveTranslator, type TranslatorType } from './translators.js';

/** A model that reads a store. The first is the one that quoted paths and the library's methods use. */
export interface VdbSource {
  readonly name: string;
  readonly type: TranslatorType;
  readonly properties: Readonly<Record<string, string>>;
  /** ParentDirectory, as the start of every key: empty, or ending in a slash. */
  readonly prefix: string;
  readonly failsWithoutFiles: boolean;
  /** Left out for the source that stands in when no file names one. */
  readonly fault?: Fault;
}

const IMPLICIT_SOURCE = 's3';

/** A folder of a disk, or an `s3://` URL, as a place in a bucket. */
function parentDirectory(property: Property | undefined): { bucket?: string; prefix: string } {
  const [, bucket, path = ''] = /^(?:s3a?:\/\/([^/]+))?(.*)$/s.exec(property?.value ?? '') ?? [];
  const folders = path.split(/[/\\]/).filter((folder) => folder !== '' && folder !== '.');
  if (property && folders.includes('..'))
    throw property.fault('ParentDirectory is a folder of the bucket, so it cannot have a .. in it.');
  return { bucket, prefix: folders.map((folder) => `${folder}/`).join('') };
}

function storeProperties({ findings }: Draft, all: readonly Property[], type: TranslatorType): Record<string, string> {
  const own = all.filter((property) => findings.attempt(() => isStoreProperty(property, type)));
  return Object.fromEntries(own.map(({ name, value }) => [name.toLowerCase(), value]));
}

function sourceOf(draft: Draft, model: Model): VdbSource | undefined {
  const { findings } = draft;
  const translator = model.source && resolveTranslator(draft, model.source.translator, model.fault);
  if (translator && !isOurs(translator.type)) return void noteAbsentModel(draft, model, translator);
  const type = translator?.type as TranslatorType | undefined;
  for (const property of model.properties) findings.attempt(() => checkProperty(property, findings, type));
  if (!translator || !type) return undefined;
  const given = [...translator.properties, ...model.properties];
  const { bucket, prefix = '' } = findings.attempt(() => parentDirectory(findProperty(given, 'ParentDirectory'))) ?? {};
  return {
    name: model.name,
    type,
    properties: { ...storeProperties(draft, translator.properties, type), ...(bucket && { bucket }) },
    prefix,
    failsWithoutFiles: findings.attempt(() => booleanOf(findProperty(given, 'ExceptionIfFileNotFound'), true)) ?? true,
    fault: translator.fault,
  };
}

/** A file or Excel model that names no store shares that of the model on its connection, or else the first. */
function withLentStore(source: VdbSource, all: readonly VdbSource[], models: readonly Model[]): VdbSource {
  const connectionOf = ({ name }: VdbSource): string | undefined =>
    models.find((model) => model.name === name)?.source?.connection;
  const namesStore = ({ type, properties }: VdbSource): boolean =>
    type === 'amazon-s3' || Object.keys(properties).some((name) => type === 'excel' || name !== 'encoding');
  if (namesStore(source)) return source;
  const connected = all.filter((other) => connectionOf(other) === connectionOf(source));
  const lender = [...connected, ...all].find((other) => other.type !== 'excel' && namesStore(other));
  const sameFolder = connectionOf(source) === undefined ? undefined : connected.find(({ prefix }) => prefix);
  return {
    ...source,
    properties: { ...lender?.properties, ...source.properties },
    prefix: source.prefix || (sameFolder?.prefix ?? ''),
  };
}

/** The sources, S3's first. Where no model is on S3, it adds the model `s3` to the draft. */
export function sourcesOf(draft: Draft, fault: Fault): VdbSource[] {
  const { models } = draft;
  const written = models.flatMap((model) => sourceOf(draft, model) ?? []);
  const ofType = (wanted: TranslatorType): VdbSource[] => written.filter(({ type }) => type === wanted);
  const ordered = [...ofType('amazon-s3'), ...ofType('file'), ...ofType('excel')];
  const sources = ordered.map((source) => withLentStore(source, ordered, models));
  if (ofType('amazon-s3').length > 0 || models.some(({ name }) => sameName(name, IMPLICIT_SOURCE))) return sources;
  models.unshift({ name: IMPLICIT_SOURCE, source: { translator: 'amazon-s3' }, properties: [], fault });
  const { properties = {} } = sources.find(({ type }) => type === 'file') ?? {};
  return [{ name: IMPLICIT_SOURCE, type: 'amazon-s3', properties, prefix: '', failsWithoutFiles: true }, ...sources];
}
