// Teiid's vdb.xml.
import { dirname, resolve } from 'node:path';
import type { Limits } from '../core/limits.js';
import { resolveSourceOptions } from '../s3/source.js';
import { SqlText } from '../sql/text.js';
import { readDdl } from './ddl.js';
import { parseElements, type Element } from './elements.js';
import { readTextFile } from './file.js';
import { emptyDraft, placing, type Draft } from './model.js';
import { fillPlaceholders, type Environment } from './placeholders.js';

/** They say how Teiid keeps metadata between starts, which changes no result. */
const IDLE_PROPERTIES = ['useconnectormetadata', 'cache-metadata'];

/** Refuses every attribute and child that is not named. An attribute that ends in `!` is required. */
function only(element: Element, attributes: readonly string[], children: readonly string[] = []): void {
  const { name, fault } = element;
  const strange = Object.keys(element.attributes).find(
    (given) => !attributes.includes(given) && !attributes.includes(`${given}!`),
  );
  if (strange) throw fault(`The attribute ${strange} of <${name}> is not supported.`, 'unsupported');
  const missing = attributes.find(
    (attribute) => attribute.endsWith('!') && !element.attributes[attribute.slice(0, -1)],
  );
  if (missing) throw fault(`<${name}> needs the attribute ${missing.slice(0, -1)}.`);
  const child = element.children.find((each) => !children.includes(each.name));
  if (child) throw child.fault(`<${child.name}> in <${name}> is not supported.`, 'unsupported');
}

const childrenOf = (element: Element, name: string): Element[] =>
  element.children.filter((child) => child.name === name);

function refuseProperties(element: Element): void {
  const property = childrenOf(element, 'property').find(
    ({ attributes }) => !IDLE_PROPERTIES.includes(attributes.name?.toLowerCase() ?? ''),
  );
  if (property)
    throw property.fault(
      `The property ${property.attributes.name} of <${element.name}> is not supported.`,
      'unsupported',
    );
}

function readTranslator(element: Element, draft: Draft, env: Environment): void {
  only(element, ['name!', 'type!', 'description'], ['property']);
  const properties: Record<string, string> = {};
  for (const property of element.children) {
    only(property, ['name!', 'value']);
    const { name, value = fillPlaceholders(property.text.trim(), env, () => property.fault) } = property.attributes;
    if (name!.toLowerCase() in properties) throw property.fault(`The property ${name} is set twice.`);
    properties[name!.toLowerCase()] = value;
    placing(property.fault, () => resolveSourceOptions({}, {}, { [name!]: '' }));
  }
  draft.translators.push({
    name: element.attributes.name!,
    type: element.attributes.type!,
    properties,
    fault: element.fault,
  });
}

function metadataOf(element: Element, file: string): SqlText | undefined {
  only(element, ['type']);
  const { type = 'DDL' } = element.attributes;
  if (type.toUpperCase() === 'DDL') return new SqlText(element.text, { name: file, line: element.textLine });
  if (type.toUpperCase() === 'NATIVE') return undefined;
  if (type.toUpperCase() !== 'DDL-FILE')
    throw element.fault(`The metadata type ${type} is not supported.`, 'unsupported');
  const name = resolve(dirname(file), element.text.trim().replace(/^\//, ''));
  return new SqlText(readTextFile(name, 'DDL file', element.fault), { name, line: 1 });
}

function readModel(element: Element, draft: Draft): string {
  only(element, ['name!', 'type', 'visible'], ['description', 'source', 'metadata', 'property']);
  refuseProperties(element);
  const { fault } = element;
  const { name, type = 'PHYSICAL', visible } = element.attributes as Record<string, string> & { name: string };
  const [source, second] = childrenOf(element, 'source');
  const isPhysical = type.toUpperCase() === 'PHYSICAL';
  if (!isPhysical && type.toUpperCase() !== 'VIRTUAL')
    throw fault(`The model type ${type} is not supported.`, 'unsupported');
  if (second)
    throw second.fault('A multi-source model is not supported. Give each source a model of its own.', 'unsupported');
  if (isPhysical !== (source !== undefined))
    throw fault(`The model ${name} needs either a <source> or type="VIRTUAL".`);
  if (source) only(source, ['name', 'translator-name!', 'connection-jndi-name']);
  draft.models.push({
    name,
    description: childrenOf(element, 'description')[0]?.text.trim(),
    hidden: visible === 'false',
    source: source && {
      translator: source.attributes['translator-name']!,
      connection: source.attributes['connection-jndi-name'],
    },
    fault: source?.fault ?? fault,
  });
  return name;
}

export function readVdbXml(xml: string, file: string, env: Environment, limits: Limits): Draft {
  const root = parseElements(xml, file, env);
  if (root.name !== 'vdb') throw root.fault(`The root element must be <vdb>, but is <${root.name}>.`);
  only(root, ['name!', 'version'], ['description', 'connection-type', 'property', 'model', 'translator']);
  refuseProperties(root);
  const [closed] = childrenOf(root, 'connection-type').filter(({ text }) => text.trim().toUpperCase() === 'NONE');
  if (closed) throw closed.fault('The connection-type NONE is not supported.', 'unsupported');
  const draft = emptyDraft(root.attributes.name!);
  for (const translator of childrenOf(root, 'translator')) readTranslator(translator, draft, env);
  for (const model of childrenOf(root, 'model')) {
    const name = readModel(model, draft);
    for (const metadata of childrenOf(model, 'metadata')) {
      const text = metadataOf(metadata, file);
      if (text) readDdl(text, draft, env, limits, name);
    }
  }
  return draft;
}
