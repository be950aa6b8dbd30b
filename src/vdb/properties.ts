// Which properties and options we act on, which change no result, and which we refuse.
import { quoted } from '../core/errors.js';
import { suggestion } from '../core/nearest.js';
import { resolveSourceOptions } from '../s3/source.js';
import { placing, type Findings } from './findings.js';
import type { Property } from './model.js';
import type { TranslatorType } from './translators.js';

/** Those of every translator. They steer Teiid's planner, or name the application server's connection. */
const PLANNER_PROPERTY =
  /^(?:supports\w+|sourcerequired\w*|max\w+|immutable|transactionsupport|copylobs|threadbound|requirescriteria|forkable|directqueryprocedurename|nativeprocedurename|excludedcommonextensionname|collationlocale|supportedjoincriteria|allowparentpaths|resource-name|jndi-name|description|annotation)$/i;

/** What a translator takes beside a store's properties. */
const OWN_PROPERTIES: Readonly<Record<TranslatorType, readonly string[]>> = {
  'amazon-s3': [],
  file: ['ParentDirectory', 'ExceptionIfFileNotFound'],
  excel: ['ParentDirectory'],
};

export const IMPORTER_PROPERTIES = ['excelFileName', 'headerRowNumber', 'dataRowNumber', 'ignoreEmptyHeaderCells'].map(
  (name) => `importer.${name}`,
);

/** With any other value they would change a result. */
const IDLE_VALUES: Readonly<Record<string, string>> = {
  SELECTABLE: 'TRUE',
  'NULL-ON-NULL': 'FALSE',
  VARARGS: 'FALSE',
  AGGREGATE: 'FALSE',
  FORMATSTRINGS: 'FALSE',
  MULTISOURCE: 'FALSE',
  'SUPPORTS-MULTI-SOURCE-BINDINGS': 'FALSE',
  'PREPARSER-CLASS': '',
};

/** They promise something that is set elsewhere here. */
const SET_ELSEWHERE: Readonly<Record<string, string>> = {
  'QUERY-TIMEOUT': 'the limit querySeconds ends a query',
  'SECURITY-DOMAIN': "the service's tokens name the callers",
  'AUTHENTICATION-TYPE': "the service's tokens name the callers",
};

const STORE_PROPERTIES = [
  'bucket',
  'region',
  'endpoint',
  'encoding',
  'encryption',
  'encryptionkey',
  'accesskey',
  'secretkey',
];
const EXCEL_OPTIONS = ['FILE', 'FIRST_DATA_ROW_NUMBER', 'CELL_NUMBER'].map((name) => `teiid_excel:${name}`);
/** The last is Teiid's own, and would otherwise be taken for a misspelling. */
const OPTIONS = [...EXCEL_OPTIONS, 'NAMEINSOURCE', 'ANNOTATION', 'VISIBLE', 'SELECTABLE', 'SEARCHABLE'];

const isAmong = (name: string, known: readonly string[]): boolean =>
  known.some((each) => each.toLowerCase() === name.toLowerCase());

export const findProperty = (properties: readonly Property[], name: string): Property | undefined =>
  properties.findLast((property) => isAmong(property.name, [name]));

export function booleanOf(property: Property | undefined, fallback: boolean): boolean {
  if (!property) return fallback;
  if (!/^(?:true|false)$/i.test(property.value)) throw property.fault(`${property.name} must be true or false.`);
  return property.value.toLowerCase() === 'true';
}

/** Whether we know the name as one that may change a result. It fails if its value would. */
function checkIdle({ name, value, fault }: Property): boolean {
  const idle = IDLE_VALUES[name.toUpperCase()];
  if (idle === undefined || idle === value.toUpperCase()) return idle !== undefined;
  throw fault(`The option ${name} is not supported with the value ${quoted(value)}.`, 'unsupported');
}

function checkSpelling({ name, fault }: Property, ours: readonly string[]): void {
  const hint = isAmong(name, ours) ? '' : suggestion(name, ours);
  if (hint) throw fault(`There is no option ${name}.${hint}`, 'unsupported');
}

/** An option of a table, a column or a procedure. As in Teiid, a name that nothing reads is only a label. */
export function checkOption(option: Property): void {
  checkIdle(option);
  checkSpelling(option, OPTIONS);
  if (/^teiid_excel:/i.test(option.name) && !isAmong(option.name, EXCEL_OPTIONS))
    throw option.fault(`There is no option ${option.name}. There are ${EXCEL_OPTIONS.join(', ')}.`, 'unsupported');
}

/** A property of the VDB, or of a model whose translator is `type`. */
export function checkProperty(property: Property, findings: Findings, type?: TranslatorType): void {
  const { name, fault } = property;
  checkIdle(property);
  const elsewhere = SET_ELSEWHERE[name.toUpperCase()];
  if (elsewhere) findings.warn('property_not_used', fault(`The property ${name} is not used: ${elsewhere}.`));
  if (type === undefined) return;
  const own = OWN_PROPERTIES[type];
  checkSpelling(property, [...own, ...STORE_PROPERTIES, ...(type === 'excel' ? IMPORTER_PROPERTIES : [])]);
  if (isAmong(name, STORE_PROPERTIES))
    throw fault(`The property ${name} belongs to a translator, and not to a model.`, 'unsupported');
}

/** Whether a translator's property is a setting of its store. It fails for one that the translator does not have. */
export function isStoreProperty(property: Property, type: TranslatorType): boolean {
  const { name, fault } = property;
  if (isAmong(name, OWN_PROPERTIES[type]) || PLANNER_PROPERTY.test(name) || checkIdle(property)) return false;
  checkSpelling(property, OWN_PROPERTIES[type]);
  placing(fault, () => resolveSourceOptions({}, {}, { [name]: '' }));
  return true;
}
