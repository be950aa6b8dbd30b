// The statements that a DDL VDB has where the XML has elements.
import type { Tokens } from '../sql/parse/tokens.js';
import { sameName } from '../sql/schema.js';
import { readDdlFile } from './ddl.js';
import { nameOrString, parseOptions } from './ddl-options.js';
import type { Loading } from './elements.js';
import { faultIn } from './findings.js';
import type { Draft, Model } from './model.js';
import { checkProperty, findProperty } from './properties.js';
import { SERVER } from './translators.js';

export function namedModel(tokens: Tokens, { models }: Draft): Model {
  const { at } = tokens;
  const name = tokens.name();
  const model = models.find((each) => sameName(each.name, name));
  if (!model) throw tokens.text.error('unknown_name', `There is no schema ${name}. CREATE it first.`, at);
  return model;
}

function database(tokens: Tokens, { draft, findings }: Loading): void {
  draft.name = tokens.name();
  if (tokens.take('VERSION')) tokens.string();
  for (const property of parseOptions(tokens)) findings.attempt(() => checkProperty(property, findings));
}

function translator(tokens: Tokens, { draft }: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.anyName();
  const type = tokens.takeAny('TYPE', 'HANDLER') ? nameOrString(tokens) : name;
  draft.translators.push({ name, type, properties: parseOptions(tokens), fault });
}

function server(tokens: Tokens, { draft }: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = SERVER + tokens.anyName();
  if (tokens.take('TYPE')) nameOrString(tokens);
  if (tokens.take('VERSION')) tokens.string();
  tokens.expect('FOREIGN');
  if (!tokens.take('TRANSLATOR')) tokens.expect('DATA', 'WRAPPER');
  draft.translators.push({ name, type: tokens.anyName(), properties: parseOptions(tokens), fault });
}

function schema(tokens: Tokens, { draft }: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.name();
  const source = tokens.take('SERVER') ? { translator: SERVER + tokens.anyName() } : undefined;
  const properties = parseOptions(tokens);
  const description = findProperty(properties, 'ANNOTATION')?.value;
  const hidden = findProperty(properties, 'VISIBLE')?.value.toUpperCase() === 'FALSE';
  draft.models.push({ name, source, description, hidden, properties, fault });
}

function importDatabase(tokens: Tokens, loading: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.name();
  if (tokens.take('VERSION')) tokens.string();
  loading.importVdb(name, tokens.take('WITH', 'ACCESS', 'CONTROL'), fault);
}

function importSchema(tokens: Tokens, loading: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  if (tokens.take('FOREIGN', 'SCHEMA')) tokens.anyName();
  tokens.expect('FROM');
  const isRepository = tokens.expectAny('SERVER', 'REPOSITORY') === 'REPOSITORY';
  const from = tokens.anyName();
  tokens.expect('INTO');
  const isDeclared = loading.draft.models.some(({ name }) => sameName(name, tokens.peek().text));
  if (!isDeclared && !isRepository) {
    // Such as `s3`, which needs no CREATE and always has its procedures.
    tokens.name();
    return void parseOptions(tokens);
  }
  const model = namedModel(tokens, loading.draft);
  const options = parseOptions(tokens);
  if (!isRepository || sameName(from, 'NATIVE')) {
    model.imports = true;
    model.properties.push(...options);
    return;
  }
  if (!sameName(from, 'DDL-FILE')) throw fault(`The repository ${from} is not supported.`, 'unsupported');
  const path = findProperty(options, 'ddl-file')?.value;
  if (path === undefined) throw fault('The repository DDL-FILE needs the option "ddl-file".');
  readDdlFile(loading, path, model.name, fault);
}

/** By their first words. */
export const STRUCTURE_STATEMENTS: Readonly<Record<string, (tokens: Tokens, loading: Loading) => void>> = {
  'CREATE DATABASE': database,
  'USE DATABASE': database,
  'CREATE FOREIGN DATA WRAPPER': translator,
  'CREATE FOREIGN TRANSLATOR': translator,
  'CREATE SERVER': server,
  'CREATE SCHEMA': schema,
  'CREATE VIRTUAL SCHEMA': schema,
  'IMPORT DATABASE': importDatabase,
  IMPORT: importSchema,
};
