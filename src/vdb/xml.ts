// Teiid's vdb.xml.
import { SqlText } from '../sql/text.js';
import { readDdl, readDdlFile } from './ddl.js';
import {
  allowOnly,
  childrenOf,
  parseElements,
  propertiesOf,
  readEach,
  requiredAttribute,
  type Element,
  type Loading,
} from './elements.js';
import type { Model } from './model.js';
import { checkProperty, findProperty, isStoreProperty } from './properties.js';
import { isOurs, resolveTranslator } from './translators.js';
import { readDataRole } from './xml-roles.js';

function readTranslator(loading: Loading, element: Element): void {
  allowOnly(loading, element, { attributes: ['name', 'type', 'description'], children: ['property'] });
  const properties = propertiesOf(loading, element);
  properties.forEach(({ name, fault }, index) => {
    if (findProperty(properties.slice(0, index), name))
      loading.findings.fail(fault(`The property ${name} is set twice.`));
  });
  const name = requiredAttribute(element, 'name');
  loading.draft.translators.push({ name, type: requiredAttribute(element, 'type'), properties, fault: element.fault });
}

/** One that no model uses is checked too. */
function checkTranslators({ draft, findings }: Loading): void {
  for (const { name, properties, fault } of draft.translators) {
    const { type } = resolveTranslator(draft, name, fault);
    if (isOurs(type)) for (const property of properties) findings.attempt(() => isStoreProperty(property, type));
  }
}

function readMetadata(loading: Loading, element: Element, model: Model): void {
  const { attributes, text, textLine, fault } = element;
  allowOnly(loading, element, { attributes: ['type'] });
  for (const type of (attributes.type ?? 'DDL').split(',').map((each) => each.trim().toUpperCase())) {
    if (type === 'NATIVE') model.imports = true;
    else if (type === 'DDL') readDdl(loading, new SqlText(text, { name: loading.file, line: textLine }), model.name);
    else if (type === 'DDL-FILE') readDdlFile(loading, text.trim(), model.name, fault);
    else throw fault(`The metadata type ${type} is not supported.`, 'unsupported');
  }
}

function sourceOf(loading: Loading, element: Element): Model['source'] {
  allowOnly(loading, element, { attributes: ['name', 'translator-name', 'connection-jndi-name'] });
  const connection = element.attributes['connection-jndi-name'];
  return { translator: requiredAttribute(element, 'translator-name'), connection };
}

function readModel(loading: Loading, element: Element): void {
  const { draft, findings } = loading;
  allowOnly(loading, element, {
    attributes: ['name', 'type', 'visible'],
    children: ['description', 'source', 'metadata', 'property'],
  });
  const name = requiredAttribute(element, 'name');
  const { type = 'PHYSICAL', visible } = element.attributes;
  const [first, second] = childrenOf(element, 'source');
  const isPhysical = type.toUpperCase() === 'PHYSICAL';
  if (!isPhysical && type.toUpperCase() !== 'VIRTUAL')
    findings.fail(element.fault(`The model type ${type} is not supported.`, 'unsupported'));
  else if (isPhysical !== (first !== undefined))
    findings.fail(element.fault(`The model ${name} needs either a <source> or type="VIRTUAL".`));
  const model: Model = {
    name,
    description: childrenOf(element, 'description')[0]?.text.trim(),
    hidden: visible === 'false',
    source: first && sourceOf(loading, first),
    properties: propertiesOf(loading, element),
    fault: (first ?? element).fault,
  };
  if (second && isOurs(resolveTranslator(draft, model.source?.translator ?? '', model.fault).type)) {
    const message = 'A multi-source model is not supported. Give each source a model of its own.';
    findings.fail(second.fault(message, 'unsupported'));
  }
  draft.models.push(model);
  readEach(loading, element, 'metadata', (metadata) => readMetadata(loading, metadata, model));
}

function readImport(loading: Loading, element: Element): void {
  allowOnly(loading, element, { attributes: ['name', 'version', 'import-data-policies'] });
  const withRoles = element.attributes['import-data-policies'] !== 'false';
  loading.importVdb(requiredAttribute(element, 'name'), withRoles, element.fault);
}

export function readVdbXml(loading: Loading, xml: string): void {
  const { draft, findings } = loading;
  const root = parseElements(xml, loading);
  if (root.name !== 'vdb') throw root.fault(`The root element must be <vdb>, but is <${root.name}>.`);
  allowOnly(loading, root, {
    attributes: ['name', 'version'],
    children: ['description', 'connection-type', 'property', 'import-vdb', 'model', 'translator', 'data-role', 'entry'],
  });
  for (const property of propertiesOf(loading, root)) findings.attempt(() => checkProperty(property, findings));
  for (const { text, fault } of childrenOf(root, 'connection-type')) {
    if (text.trim().toUpperCase() === 'NONE')
      findings.fail(fault('The connection-type NONE is not supported.', 'unsupported'));
  }
  readEach(loading, root, 'import-vdb', (element) => readImport(loading, element));
  draft.name = findings.attempt(() => requiredAttribute(root, 'name')) ?? draft.name;
  readEach(loading, root, 'translator', (element) => readTranslator(loading, element));
  checkTranslators(loading);
  readEach(loading, root, 'model', (element) => readModel(loading, element));
  draft.roles.push(...readEach(loading, root, 'data-role', (element) => readDataRole(loading, element)));
}
