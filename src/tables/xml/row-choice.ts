// Which elements of a document are its rows.
import { quoted, S3RowsError } from '../../core/errors.js';
import { listed } from '../document/listed.js';
import { isRecord, lineOf, localPath, type Branch, type Outline } from './outline.js';
import { QUALIFIED_NAME } from './parser/names.js';

export interface RowChoice {
  /** By local names. */
  readonly path: string;
  /** Left out when the document has no such element. */
  readonly branch?: Branch;
  /** The document itself shows that these are rows: they repeat, or its format says so. */
  readonly sure: boolean;
}

/** The rows of a feed, by its root and by something that only a feed has. */
const FEEDS = [
  { rows: '/rss/channel/item', mark: '/rss/channel', uri: '' },
  { rows: '/feed/entry', mark: '/feed', uri: 'http://www.w3.org/2005/Atom' },
  { rows: '/RDF/item', mark: '/RDF/channel', uri: 'http://purl.org/rss/1.0/' },
];

const STEP = `(?:\\*|(?:\\*:)?${QUALIFIED_NAME})`;
const ROW_PATH = new RegExp(`^(?://?)?${STEP}(?://?${STEP})*$`);

function feedRows({ branches }: Outline): RowChoice | undefined {
  const shallow = branches.filter((branch) => lineOf(branch).length <= 3);
  const find = (path: string, uri: string): Branch | undefined =>
    shallow.find((branch) => branch.name.uri === uri && localPath(branch) === path);
  const feed = FEEDS.find(({ mark, uri }) => find(mark, uri));
  return feed && { path: feed.rows, branch: find(feed.rows, feed.uri), sure: true };
}

/** Words in bold are part of their sentence. */
const isInline = (branch: Branch): boolean => branch.children.size === 0 && branch.hasText && !!branch.parent?.hasText;

/** The outermost repeating element, if it makes up most of the document. */
function repeatingRows(outline: Outline): Branch | undefined {
  const lengths = new Map(outline.branches.map((branch) => [branch, outline.lengthOf(branch)]));
  const lengthOf = (branch: Branch): number => lengths.get(branch) ?? 0;
  const repeating = outline.branches.filter((branch) => branch.repeats && !isInline(branch));
  const [largest] = repeating.sort((a, b) => lengthOf(b) - lengthOf(a));
  if (!largest) return undefined;
  const total = [...outline.document.children.values()].reduce((sum, root) => sum + lengthOf(root), 0);
  const isAlone = lineOf(largest).every(({ parent }) => parent?.children.size === 1);
  const isMost = lengthOf(largest) * 2 >= total && (isRecord(largest) || largest.count > 10);
  return isAlone || isMost ? largest : undefined;
}

/** The innermost element that holds all of the document. */
function singleRecord({ document }: Outline): Branch | undefined {
  let [record] = document.children.values();
  while (record?.children.size === 1 && (record.parent === document || record.attributes.size === 0)) {
    const [only] = record.children.values();
    if (!only || !isRecord(only) || only.fieldName !== undefined || (only.hasText && only.children.size > 0)) break;
    record = only;
  }
  return record && (record.parent !== document || isRecord(record) || record.hasText) ? record : undefined;
}

/** Whether the last of some names is reached by the last of some steps. An empty step stands for any depth. */
function isAt(steps: readonly string[], names: readonly string[]): boolean {
  let places = [0];
  for (const step of steps) {
    const first = places[0] ?? Infinity;
    places =
      step === ''
        ? names.map((_, place) => place).filter((place) => place >= first)
        : places.filter((place) => place < names.length && (step === '*' || step === names[place])).map((at) => at + 1);
  }
  return places.includes(names.length);
}

/** The rows that the option `rows` names. Prefixes are passed over, and a path with no leading `/` may start anywhere. */
function namedRows({ branches, scanner }: Outline, rows: string): RowChoice {
  const text = rows.trim();
  if (!ROW_PATH.test(text)) {
    const advice = "For XML it is a path of names, such as '/orders/order' or 'order'. XMLTABLE takes any XPath.";
    throw new S3RowsError('invalid_argument', `The option rows cannot be ${quoted(rows)}. ${advice}`, { value: rows });
  }
  const steps = (text.startsWith('/') ? text.slice(1) : `/${text}`).split('/').map((step) => step.replace(/^.*:/, ''));
  const found = branches.filter((branch) => isAt(steps, localPath(branch).split('/').slice(1)));
  const paths = [...new Set(found.map(localPath))];
  if (paths.length > 1) {
    const { key, name } = scanner.window;
    const message = `The rows ${quoted(rows)} are at several paths of ${name}: ${listed(paths)}. Name one, or use XMLTABLE.`;
    throw new S3RowsError('ambiguous_name', message, { key });
  }
  const [branch] = found.sort((a, b) => b.count - a.count);
  return { path: paths[0] ?? text, branch, sure: true };
}

/** Undefined for a document that holds nothing. */
export function chooseRows(outline: Outline, rows: string | undefined): RowChoice | undefined {
  const given = rows === undefined ? feedRows(outline) : namedRows(outline, rows);
  if (given) return given;
  const repeating = repeatingRows(outline);
  const branch = repeating ?? singleRecord(outline);
  return branch && { path: localPath(branch), branch, sure: repeating !== undefined };
}
