// Which of Teiid's translators a model uses, under its overrides.
import { suggestion } from '../core/nearest.js';
import { sameName } from '../sql/schema.js';
import type { Fault } from './findings.js';
import type { Draft, Model, Property } from './model.js';

export const TRANSLATORS = ['amazon-s3', 'file', 'excel'] as const;

export type TranslatorType = (typeof TRANSLATORS)[number];

/** In DDL, servers and translators have names apart. */
export const SERVER = 'server ';

/** Teiid's own, which are only a letter or two from one of ours. */
const NOT_MISSPELT = ['hive', 'exec'];

export interface ResolvedTranslator {
  /** In small letters. */
  readonly type: string;
  /** The outermost override's come last. */
  readonly properties: readonly Property[];
  readonly fault: Fault;
}

export const isOurs = (type: string): type is TranslatorType => TRANSLATORS.some((ours) => ours === type);

export function resolveTranslator({ translators }: Draft, name: string, fault: Fault): ResolvedTranslator {
  let found: ResolvedTranslator = { type: name, properties: [], fault };
  const unused = new Set(translators);
  for (;;) {
    const override = [...unused].find((each) => sameName(each.name, found.type));
    if (!override) return { ...found, type: found.type.toLowerCase() };
    unused.delete(override);
    found = { ...override, properties: [...override.properties, ...found.properties] };
  }
}

/** The translator of a model, as far as the file has been read. A virtual model has none. */
export function translatorTypeOf(draft: Draft, schema: string): string | undefined {
  const model = draft.models.find(({ name }) => name === schema);
  const type = model?.source && resolveTranslator(draft, model.source.translator, model.fault).type;
  return type?.startsWith(SERVER) ? undefined : type;
}

/** A model on a source that we lack loads, and fails when it is used. A misspelt name of ours does not load. */
export function noteAbsentModel(draft: Draft, model: Model, { type, fault }: ResolvedTranslator): void {
  const { findings, translators, absent } = draft;
  const reason = `The model ${model.name} has the translator ${type}, and s3rows has only ${TRANSLATORS.join(', ')}.`;
  absent.push({ schema: model.name, reason });
  const ownNames = translators.filter((each) => isOurs(resolveTranslator(draft, each.name, fault).type));
  const hint = NOT_MISSPELT.includes(type)
    ? ''
    : suggestion(type, [...TRANSLATORS, ...ownNames.map(({ name }) => name)]);
  if (type.startsWith(SERVER)) findings.fail(fault(`There is no ${type}. CREATE it first.`, 'unknown_name'));
  else if (hint && type.length > 3) findings.fail(fault(`There is no translator ${type}.${hint}`, 'unsupported'));
  else findings.warn('source_not_supported', model.fault(`${reason} A statement that uses it fails.`));
}
