// A row's attributes and children are its columns; a nested element gives columns such as `size_width`.
import { ColumnSurvey, type Evidence } from '../infer/evidence.js';
import type { XmlColumn } from '../specs.js';
import { isRecord, type Branch } from './outline.js';
import type { Speller } from './speller.js';

/** An element that lies deeper in a row stays one column of XML text. */
const DEEPEST = 6;

export interface FoundColumn {
  readonly column: XmlColumn;
  readonly evidence: Evidence;
  /** The elements that are joined into one text. */
  readonly joined?: Branch;
}

function textColumn(name: string, path: string, branch: Branch): FoundColumn {
  const survey = new ColumnSurvey(branch.survey.evidence.nulls);
  survey.count('code');
  return { column: { name, type: 'string', path }, evidence: survey.evidence };
}

function ownText(branch: Branch, name: string, path: string): FoundColumn[] {
  if (branch.hasText && branch.children.size > 0) return [textColumn(name, path, branch)];
  if (!branch.hasText && isRecord(branch)) return [];
  return [{ column: { name, type: 'string', path }, evidence: branch.survey.evidence }];
}

/** `names` and `steps` lead from the row to the branch. */
export function* columnsOf(
  branch: Branch,
  speller: Speller,
  names: readonly string[] = [],
  steps: readonly string[] = [],
): Generator<FoundColumn> {
  const isRow = steps.length === 0;
  const name = names.join('_') || branch.name.local;
  const path = steps.join('/') || '.';
  if (!isRow && (branch.repeats || steps.length > DEEPEST)) {
    const join = isRecord(branch) ? `string-join(${path} ! serialize(.))` : `string-join(${path}, ", ")`;
    return yield { ...textColumn(name, `${join}[.]`, branch), joined: branch };
  }
  if (!isRow) yield* ownText(branch, name, path);
  for (const attribute of branch.attributes.values()) {
    const column = {
      name: [...names, attribute.name.local].join('_'),
      path: [...steps, `@${speller.prefixed(attribute.name)}`].join('/'),
    };
    yield { column: { ...column, type: 'string' }, evidence: attribute.survey.evidence };
  }
  if (isRow) yield* ownText(branch, name, path);
  // The text of mixed content has that of its children in it.
  else if (branch.hasText) return;
  for (const child of branch.children.values()) {
    yield* columnsOf(child, speller, [...names, child.fieldName ?? child.name.local], [...steps, speller.step(child)]);
  }
}
