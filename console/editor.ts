import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { keywordCompletionSource, SQLDialect } from '@codemirror/lang-sql';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { complete } from './completion.js';
import type { Problem } from './service.js';

const KEYWORDS =
  `all and any array arraytable as asc between both by call case cast columns content cross current default
delimiter desc distinct document else end escape except exceltable exec execute exists explain false fetch filter first
following for format from full group having header in inner intersect into is join jsontable last lateral leading left like
like_regex limit no not null nulls offset on only or order ordinality outer over partition passing path preceding quote
range recursive right rollup row rows select selector sheet similar skip some table texttable then to trailing trim true
unbounded union using values wellformed when where width with xmlnamespaces xmlparse xmltable
copy cube describe errors exclude grouping interval pivot qualify read sets show summarize unnest unpivot window`.split(
    /\s+/,
  );

const TYPES =
  `bigdecimal bigint biginteger blob boolean byte char clob date decimal double float integer json long object
real short smallint string time timestamp tinyint varbinary varchar xml`.split(/\s+/);

const TEIID = SQLDialect.define({ keywords: KEYWORDS.join(' '), types: TYPES.join(' ') });

export const isKeyword = (word: string): boolean => [...KEYWORDS, ...TYPES].includes(word.toLowerCase());

const HIGHLIGHTS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--keyword)', fontWeight: '600' },
  { tag: tags.typeName, color: 'var(--type)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--number)' },
  { tag: [tags.comment, tags.operator, tags.punctuation], color: 'var(--muted)' },
]);

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.65' },
  '.cm-content': { padding: '10px 0', caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none', padding: '0 6px 0 8px' },
  '.cm-placeholder': { color: 'var(--muted)' },
  '&.cm-focused .cm-matchingBracket': { background: 'var(--accent-wash)' },
  '.cm-lintRange-error': { background: 'var(--danger-wash)', textDecoration: 'underline wavy var(--danger)' },
  '.cm-tooltip': {
    background: 'var(--surface)',
    border: '1px solid var(--line)',
    borderRadius: '8px',
    boxShadow: 'var(--shadow)',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--mono)', padding: '4px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '4px 8px', borderRadius: '5px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    background: 'var(--accent-wash)',
    color: 'inherit',
  },
  '.cm-completionDetail': { color: 'var(--muted)', fontStyle: 'normal', marginLeft: '12px' },
  '.cm-completionMatchedText': { textDecoration: 'none', color: 'var(--accent)', fontWeight: '600' },
  '.cm-lintRange.cm-lintRange-error': { backgroundImage: 'none' },
});

/** When Chromium itself types over highlighted text, it copies the colour to an inline style, which the policy refuses. */
const TYPE_OVER_SELECTION = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

/** The SQL editor. Tab leaves it, unless it accepts a completion. */
export class Editor {
  readonly #view: EditorView;

  constructor(host: HTMLElement, text: string, onChange: (text: string) => void) {
    // In a shadow root CodeMirror adopts its styles; in a document it would need the policy to allow inline ones.
    const root = host.attachShadow({ mode: 'open' });
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      TEIID.language,
      syntaxHighlighting(HIGHLIGHTS),
      autocompletion({ override: [complete, keywordCompletionSource(TEIID, true)], icons: false }),
      placeholder("SELECT * FROM 'folder/*.csv'"),
      keymap.of([
        // The page runs the query on these keys, wherever the focus is.
        { key: 'Mod-Enter', run: () => true },
        { key: 'Tab', run: acceptCompletion },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange(this.text)),
      TYPE_OVER_SELECTION,
      THEME,
    ];
    this.#view = new EditorView({ root, parent: root, doc: text, extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Replaces the text in a way that Undo takes back. */
  set text(sql: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: sql } });
  }

  /** Underlines the word that a problem is at; without a problem, or a place, it only clears the last mark. */
  mark(problem?: Problem): void {
    const { state } = this.#view;
    const last = this.text.trimEnd().length - 1;
    const from = Math.max(0, Math.min(problem?.offset ?? 0, last));
    const word = /^(?:'[^']*'|"[^"]*"|[\w.]+|[^])/.exec(this.text.slice(from))?.[0] ?? '';
    const mark = { from, to: from + word.length, severity: 'error', message: problem?.message ?? '' } as const;
    this.#view.dispatch(setDiagnostics(state, problem?.offset === undefined ? [] : [mark]));
  }
}
