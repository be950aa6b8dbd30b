import { S3RowsError } from '../../core/errors.js';
import { callAt, type Call } from './calls.js';
import { dateArithmetic } from './date-arithmetic.js';
import { expandText } from './expand.js';
import { asOperand, joined, plain, type Fragment } from './fragment.js';
import { locateFrom } from './locate.js';
import { isAtomic, standsAlone } from './precedence.js';
import type { Target } from './target.js';
import { neighbour, type Node } from './tokens.js';

const VOLATILE = /^(?:RAND|RANDOM|DBMS_RANDOM|NEWID|UUID|GEN_RANDOM_UUID|SYS_GUID|NEXTVAL|NEXT)$/i;

function rewriteNode(target: Target, node: Node): Fragment {
  if (node.kind === 'group') return joined([plain(node.open), rewrite(target, node.items), plain(node.close)], true);
  const placeholders = node.kind === 'placeholder' ? [node.offset] : [];
  return { text: node.text, atomic: true, placeholders, volatile: VOLATILE.test(node.text) };
}

function placeholdersIn(nodes: readonly Node[]): number[] {
  return nodes.flatMap((node) =>
    node.kind === 'group' ? placeholdersIn(node.items) : node.kind === 'placeholder' ? [node.offset] : [],
  );
}

/** The target's SQL for a call, or undefined when the call stays as written. */
function rewriteCall(target: Target, call: Call): Fragment | undefined {
  const { name, args } = call;
  const text = target.textFor(name, args.length);
  if (text === undefined || args.some((argument) => argument.length === 0)) return undefined;
  const translate = (nodes: readonly Node[]): Fragment => rewrite(target, nodes);
  if ((name === 'LOCATE' || name === 'INDEXOF') && args.length === 3)
    return locateFrom(target, name, args.map(translate));
  const byTypes = (name === 'ADDX' || name === 'SUBX') && target.customText(name, args.length) === undefined;
  if (byTypes) return dateArithmetic(target, call, translate);
  return text ? expandText(target, name, text, args.map(translate)) : undefined;
}

/** Parameters are bound by position, so moving one would silently give it another's value. */
function checkPlaceholders(target: Target, { name, token, group }: Call, result: Fragment): void {
  if (result.placeholders.join() === placeholdersIn(group.items).join()) return;
  const fault = `${name} for ${target.dialect} would repeat, drop or reorder the ? parameters in its arguments.`;
  const advice = 'Give them names or numbers, such as :start or $1, or select them in a subquery.';
  throw new S3RowsError('unsupported', `${fault} ${advice}`, { offset: token.offset });
}

/** The nodes with each standard call translated, and everything else as written. */
export function rewrite(target: Target, nodes: readonly Node[]): Fragment {
  const pieces: Fragment[] = [];
  for (let index = 0; index < nodes.length; index++) {
    const call = callAt(nodes, index);
    const result = call && rewriteCall(target, call);
    if (!result) {
      pieces.push(rewriteNode(target, nodes[index]!));
      continue;
    }
    checkPlaceholders(target, call, result);
    const outsideArguments = [...nodes.slice(index, call.end), ...(call.args.length === 0 ? call.group.items : [])];
    for (const node of outsideArguments) if (node.kind === 'comment') pieces.push(plain(node.text));
    const alone = standsAlone(nodes[neighbour(nodes, index, -1)], nodes[neighbour(nodes, call.end, 1)]);
    const { text, ...facts } = alone ? result : asOperand(result);
    // `NOW()AS t` must not become `CURRENT_TIMESTAMPAS t`.
    const gap = /[\w']$/.test(text) && nodes[call.end + 1]?.kind === 'word' ? ' ' : '';
    pieces.push({ ...facts, text: text + gap, volatile: facts.volatile || VOLATILE.test(call.name) });
    index = call.end;
  }
  return joined(pieces, isAtomic(nodes) && pieces.every(({ atomic }) => atomic));
}
