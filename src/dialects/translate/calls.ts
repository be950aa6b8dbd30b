// Telling a call from the other things that are a word and parentheses.
import { isSignificant, neighbour, spelling, type Group, type Node, type Token } from './tokens.js';

export interface Call {
  readonly name: string;
  readonly token: Token;
  readonly group: Group;
  /** Without the space around each. */
  readonly args: readonly (readonly Node[])[];
  /** The position of `group` in the list that holds the call. */
  readonly end: number;
}

/** What comes before the name of a table, a type or somebody's own routine. */
const BEFORE_NAME = new Set(
  '. :: AS INTO TABLE EXISTS JOIN UPDATE VIEW INDEX KEY REFERENCES FUNCTION PROCEDURE FN'.split(' '),
);

/** With one whole number, these are a type or an interval's field: TIMESTAMP(6), DAY(3). */
const SIZED = new Set('TIMESTAMP YEAR MONTH DAY HOUR MINUTE SECOND'.split(' '));

/** The words after which INT(11) is a call, and not the type of the column that the word names. */
const BEFORE_VALUE = new Set(
  'SELECT DISTINCT ALL WHERE HAVING ON BY CASE WHEN THEN ELSE AND OR NOT BETWEEN LIKE IN FROM FOR LIMIT OFFSET DEFAULT RETURN'.split(
    ' ',
  ),
);

function trimmed(nodes: Node[]): Node[] {
  return nodes.slice(nodes[0]?.kind === 'space' ? 1 : 0, nodes.at(-1)?.kind === 'space' ? -1 : undefined);
}

function argumentsOf({ items }: Group): Node[][] {
  if (!items.some(isSignificant)) return [];
  const args: Node[][] = [[]];
  for (const item of items) {
    if (spelling(item) === ',') args.push([]);
    else args.at(-1)!.push(item);
  }
  return args.map(trimmed);
}

function isType(name: string, args: Call['args'], before: Node | undefined): boolean {
  if (args.length !== 1 || args[0]!.length !== 1 || !/^\d+$/.test(spelling(args[0]![0]))) return false;
  const afterName = before?.kind === 'quoted' || (before?.kind === 'word' && !BEFORE_VALUE.has(spelling(before)));
  return SIZED.has(name) || (name === 'INT' && afterName);
}

/** The call that starts at a position, if one does. */
export function callAt(nodes: readonly Node[], index: number): Call | undefined {
  const token = nodes[index];
  if (token?.kind !== 'word') return undefined;
  const end = neighbour(nodes, index, 1);
  const group = nodes[end];
  if (group?.kind !== 'group' || group.close !== ')') return undefined;
  const name = spelling(token);
  const args = argumentsOf(group);
  const before = nodes[neighbour(nodes, index, -1)];
  const next = neighbour(nodes, end, 1);
  const namesQuery = spelling(nodes[next]) === 'AS' && spelling(nodes[neighbour(nodes, next, 1)]) === '(';
  const startsCase = name === 'CASE' && spelling(nodes[next]) === 'WHEN';
  const replacesColumns = name === 'REPLACE' && group.items.some((item) => spelling(item) === 'AS');
  if (BEFORE_NAME.has(spelling(before)) || replacesColumns || namesQuery || startsCase || isType(name, args, before))
    return undefined;
  return { name, token, group, args, end };
}

/** The call that is the whole of an argument, if it is one. */
export function soleCall(argument: readonly Node[]): Call | undefined {
  const parts = argument.filter(isSignificant);
  return parts.length === 2 ? callAt(parts, 0) : undefined;
}
