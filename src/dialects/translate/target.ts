import { S3RowsError, quoted, type Warning } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import { FUNCTIONS } from '../../functions/catalog.js';
import { DIALECTS, type DialectTexts } from '../../functions/definition.js';
import { parseFunctionXml, type CustomFunction } from './function-xml.js';

/** The database types that are known by name, but have texts only when a function.xml gives them. */
const OTHER_TYPES =
  'SYBASE SQLANY INFMIX FOXPRO ACCESS FOXBAS KINGBASE DERBY DATALOGIC IMPALA HIVE GREENPLUM DBONE ESPROC DAMENG ESPROC_SQL ESSBASE';

const STANDARD = FUNCTIONS.flatMap(({ name, translations = [] }) =>
  translations.map((translation) => ({ name, ...translation })),
);

/** The database that a statement is translated for. */
export interface Target {
  readonly dialect: string;
  readonly warnings: readonly Warning[];
  warn(code: string, detail: string): void;
  /** The text that function.xml has for a call. */
  customText(name: string, count: number): string | undefined;
  /** The text for a call: empty to keep it as written, undefined when it is no standard function. */
  textFor(name: string, count: number): string | undefined;
}

function standardText(dialect: string, name: string, count: number): string | undefined {
  const form = STANDARD.find(
    (each) => each.name === name && (each.count === count || (each.count === 'many' && count > 1)),
  );
  if (!form) return undefined;
  const text = form.texts[dialect as keyof DialectTexts] ?? form.texts.default ?? '';
  return typeof text === 'string' ? text : text(Array.from({ length: count }, (_, index) => `?${index + 1}`));
}

function customText(
  functions: readonly CustomFunction[],
  dialect: string,
  name: string,
  count: number,
): string | undefined {
  const custom = functions.findLast((each) => each.name === name && each.count === count);
  const own = custom?.texts.get(dialect);
  return own || custom?.fallback || own;
}

export function targetOf(name: string, functionXml: string | undefined): Target {
  const dialect = name.toUpperCase();
  const functions = functionXml === undefined ? [] : parseFunctionXml(functionXml);
  const configured = new Set([...DIALECTS, ...functions.flatMap(({ texts }) => [...texts.keys()])]);
  const known = [...new Set([...configured, ...OTHER_TYPES.split(' ')])];
  if (!known.includes(dialect)) {
    const advice = `${suggestion(dialect, known)} Use one of ${known.join(', ')}, or add it in a function.xml.`;
    throw new S3RowsError('invalid_argument', `There is no dialect ${quoted(name)}.${advice}`);
  }
  const warnings: Warning[] = [];
  const target: Target = {
    dialect,
    warnings,
    warn(code, detail) {
      if (!warnings.some((warning) => warning.detail === detail)) warnings.push({ code, detail });
    },
    customText: (called, count) => customText(functions, dialect, called, count),
    textFor: (called, count) => target.customText(called, count) ?? standardText(dialect, called, count),
  };
  if (!configured.has(dialect)) {
    target.warn(
      'default_dialect',
      `${dialect} has no settings, so each function has its default text. A function.xml can add them.`,
    );
  }
  return target;
}
