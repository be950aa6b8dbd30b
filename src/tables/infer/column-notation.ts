// What a column's reader has to be told besides its type, and the warning for each.
import { quoted, type Warning } from '../../core/errors.js';
import type { Notation } from '../specs.js';
import { listedIn, typesOption, type Verdict, type Witness } from './verdict.js';

/** Adds to a verdict the nulls, the currency and the text formulas that the evidence shows. */
export function withNotation(name: string, witnesses: readonly Witness[], verdict: Verdict): Verdict {
  const isTyped = verdict.type !== 'string';
  const markers = isTyped ? listedIn(witnesses, 'markers') : [];
  const found = [...new Set([...markers, ...listedIn(witnesses, 'errorCells')])];
  const nulls = [...listedIn(witnesses, 'nulls'), ...found];
  const [currency] = isTyped ? listedIn(witnesses, 'currencies') : [];
  const unwrap = witnesses.some(({ evidence }) => evidence.unwrap);

  const warnings: Warning[] = [...verdict.warnings];
  const warn = (code: string, finding: string): number => warnings.push({ code, detail: `Column ${name} ${finding}` });
  const keeps = `${typesOption(name, 'string')} keeps the text.`;
  if (found.length > 0)
    warn('null_marker', `has ${found.map(quoted).join(', ')}, read as null.${markers.length > 0 ? ` ${keeps}` : ''}`);
  if (currency) warn('currency', `has amounts in ${currency}, read as numbers. ${keeps}`);
  if (unwrap) warn('text_formula', `has values written as ="…", read as the text inside. ${keeps}`);

  const notation: Notation = {
    ...(nulls.length > 0 && { nulls }),
    ...(currency && { currency }),
    ...(unwrap && { unwrap }),
  };
  return { ...verdict, notation, warnings };
}
