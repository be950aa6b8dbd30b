import { basename, extname } from 'node:path';
import type { Limits } from '../core/limits.js';
import type { Procedure } from '../s3/procedure.js';
import { sameName, type Defined, type Schemas } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import { DEFAULT_SCHEMA, readDdl } from './ddl.js';
import { excelView } from './excel-table.js';
import { readTextFile } from './file.js';
import { emptyDraft, faultAt, faultIn, type Draft, type Fault, type Model } from './model.js';
import type { Environment } from './placeholders.js';
import { readVdbXml } from './xml.js';

const S3 = 'amazon-s3';
const EXCEL = 'excel';

/** A model that reads a store. The first is the one that quoted paths and the library's methods use. */
export interface VdbSource {
  readonly name: string;
  readonly properties: Readonly<Record<string, string>>;
  /** Left out for the source that stands in when no file names one. */
  readonly fault?: Fault;
}

/** What a VDB file defines, or what there is without one. */
export interface Vdb extends Omit<Schemas, 'userFunctions'> {
  readonly name: string;
  readonly models: readonly Model[];
  readonly sources: readonly VdbSource[];
}

function readDraft(file: string, env: Environment, limits: Limits): Draft {
  const text = readTextFile(file, 'VDB file');
  if (/^\s*</.test(text)) return readVdbXml(text, file, env, limits);
  const draft = emptyDraft(basename(file, extname(file)));
  readDdl(new SqlText(text, { name: file, line: 1 }), draft, env, limits);
  return draft;
}

/** The built-in translator under a model's overrides, and their properties. */
function translatorOf(
  { translators }: Draft,
  { source, fault }: Model,
): { type: string; properties: Record<string, string>; fault: Fault } {
  const found = { type: source!.translator, properties: {}, fault };
  const unused = new Set(translators);
  for (let next; (next = [...unused].find(({ name }) => sameName(name, found.type))); unused.delete(next)) {
    Object.assign(found, {
      type: next.type,
      properties: { ...next.properties, ...found.properties },
      fault: next.fault,
    });
  }
  const type = found.type.toLowerCase();
  if (type !== S3 && type !== EXCEL)
    throw found.fault(`The translator ${found.type} is not supported. There are ${S3} and ${EXCEL}.`, 'unsupported');
  return { ...found, type };
}

function checkUnique<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  faultOf: (item: Item) => Fault,
): void {
  const seen = new Set<string>();
  for (const item of items) {
    if (seen.has(nameOf(item).toUpperCase())) throw faultOf(item)(`${nameOf(item)} is defined twice.`);
    seen.add(nameOf(item).toUpperCase());
  }
}

/** Each model's store. An Excel model with no properties shares that of the S3 model on its connection, or of the first. */
function sourcesOf(draft: Draft): (VdbSource & { readonly excel: boolean })[] {
  const physical = draft.models
    .filter(({ source }) => source)
    .map((model) => ({ model, ...translatorOf(draft, model) }));
  const stores = physical.filter(({ type }) => type === S3);
  return [...stores, ...physical.filter(({ type }) => type === EXCEL)].map(({ model, type, properties, fault }) => {
    const lender = stores.find((store) => store.model.source!.connection === model.source!.connection) ?? stores[0];
    const borrows = type === EXCEL && Object.keys(properties).length === 0;
    return {
      name: model.name,
      excel: type === EXCEL,
      properties: borrows ? (lender?.properties ?? {}) : properties,
      fault,
    };
  });
}

/** Reads a VDB file. Its SQL is parsed here, and bound by `checkDefinitions`. */
export function loadVdb(
  file: string | undefined,
  procedures: readonly Procedure[],
  env: Environment,
  limits: Limits,
): Vdb {
  const draft = file === undefined ? emptyDraft('s3rows') : readDraft(file, env, limits);
  const { models } = draft;
  const implicit = (name: string): boolean => !models.some((model) => sameName(model.name, name));
  const fault = faultAt(file ?? '', 1);
  const definitions: Defined[] = [...draft.views, ...draft.foreignTables, ...draft.procedures, ...draft.functions];
  if (implicit(DEFAULT_SCHEMA) && definitions.some(({ schema }) => schema === DEFAULT_SCHEMA))
    models.push({ name: DEFAULT_SCHEMA, fault });
  checkUnique(
    [{ name: 'SYS', fault }, ...models],
    ({ name }) => `The model ${name}`,
    (model) => model.fault,
  );
  checkUnique(
    draft.translators,
    ({ name }) => `The translator ${name}`,
    (translator) => translator.fault,
  );

  const sources = sourcesOf(draft);
  if (sources.every(({ excel }) => excel) && implicit('s3')) {
    models.unshift({ name: 's3', source: { translator: S3 }, fault });
    sources.unshift({ name: 's3', properties: {}, excel: false });
  }
  if (sources.length === 0) throw fault(`No model has a <source> with the translator ${S3}.`);
  const sourceOf = (schema: string): string => (sources.find(({ name }) => name === schema) ?? sources[0]!).name;
  const views = [...draft.views, ...draft.foreignTables.map((table) => excelView(table, sourceOf(table.schema)))];
  const groups: readonly (readonly Defined[])[] = [views, draft.procedures, draft.functions];
  for (const group of groups)
    checkUnique(
      group,
      ({ schema, name }) => `${schema}.${name}`,
      ({ text, at }) => faultIn(text, at),
    );

  const shown = <Item extends { readonly schema: string; readonly hidden?: boolean }>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, hidden: item.hidden || models.find(({ name }) => name === item.schema)?.hidden }));
  const buckets = sources
    .filter(({ excel }) => !excel)
    .map(({ name }) => ({ kind: 'bucket', schema: name, name: 'Bucket' }) as const);
  const builtIn = sources.flatMap(({ name: schema, excel }) =>
    procedures.map(
      (procedure) =>
        ({
          kind: 'source',
          schema,
          name: procedure.name,
          description: procedure.doc,
          procedure,
          hidden: excel,
        }) as const,
    ),
  );
  return {
    name: draft.name,
    models,
    sources,
    tables: shown([...buckets, ...views]),
    procedures: shown([...builtIn, ...draft.procedures]),
    virtualFunctions: shown(draft.functions),
  };
}
