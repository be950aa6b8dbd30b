// Whether an expression can be given a row alone, without the document around it.
import type { Element } from 'slimdom';
import { S3RowsError } from '../../core/errors.js';
import { syntaxOf } from './xquery.js';

const INWARD_AXES = ['child', 'attribute', 'self', 'descendant', 'descendant-or-self'];
const OUTWARD_FUNCTIONS =
  /^(?:root|id|idref|element-with-id|generate-id|lang|path|position|last|evaluate|function-lookup|.*-uri|.*prefix(?:es)?|resolve-QName)$/;
const TESTING_FUNCTIONS = /^(?:not|boolean|exists|empty|contains|starts-with|ends-with|matches)$/;
const TESTING_OPERATORS = /^(?:and|or|equal|notEqual|(?:less|greater)Than(?:OrEqual)?|eq|ne|lt|le|gt|ge)Op$/;

function staysInside(syntax: Element, inputName: string | undefined): boolean {
  const { localName, textContent, children } = syntax;
  if (localName === 'rootExpr') return false;
  if (localName === 'xpathAxis') return INWARD_AXES.includes(textContent!);
  if (localName === 'functionName') return !OUTWARD_FUNCTIONS.test(textContent!);
  if (localName === 'varRef') return textContent !== inputName;
  return children.every((child) => staysInside(child, inputName));
}

export const isLocal = (expression: string, inputName: string | undefined): boolean =>
  staysInside(syntaxOf(expression), inputName);

/** Whether a text is a local expression that never gives a number, which in a predicate would be a position. */
export function isLocalTest(text: string, inputName: string | undefined): boolean {
  let syntax: Element;
  try {
    syntax = syntaxOf(text);
  } catch (error) {
    if (error instanceof S3RowsError) return false;
    throw error;
  }
  const top = syntax.getElementsByTagNameNS('*', 'queryBody')[0]?.firstElementChild;
  if (!top || !staysInside(syntax, inputName)) return false;
  if (top.localName === 'pathExpr') return top.lastElementChild?.firstElementChild?.localName === 'xpathAxis';
  if (top.localName === 'functionCallExpr') return TESTING_FUNCTIONS.test(top.firstElementChild!.textContent!);
  return TESTING_OPERATORS.test(top.localName);
}
