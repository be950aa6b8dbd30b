import { mayWrite, readsAllForTypes, SAMPLE_ADVICE, SLOW_READ_MILLISECONDS } from '../src/sql/typed-text.js';
import { offerColumns } from './completion.js';
import { notifyFailure } from './dialogs.js';
import { byId, html } from './dom.js';
import { Editor, isKeyword } from './editor.js';
import { Explorer } from './explorer.js';
import { keepDraft, keptDraft, offerHistory, remember } from './history.js';
import { drawIcons } from './icons.js';
import { showMasthead } from './masthead.js';
import { ALL_SHEETS, literal, queryFor, type Picked, type PickedQuery } from './object-query.js';
import { ResultPanel } from './result-panel.js';
import { problemOf, query, type Description } from './service.js';
import { asCurl, asTypeScript, copy } from './snippets.js';

const editor = new Editor(byId('editor'), keptDraft(), keepDraft);
const results = new ResultPanel();
const explorer = new Explorer(open);
const cancel = byId<HTMLButtonElement>('cancel');
const sheets = byId<HTMLSelectElement>('sheet');
let running: AbortController | undefined;

/** Runs the statement that `prepare` gives, in place of any that is running. */
async function run(prepare: (signal: AbortSignal) => Promise<Partial<PickedQuery> & { sql: string }>): Promise<void> {
  running?.abort();
  const own = (running = new AbortController());
  const started = performance.now();
  cancel.disabled = false;
  editor.mark();
  results.showRunning();
  let statement = '';
  let isSlowForTypes = false;
  const advising = setTimeout(() => {
    isSlowForTypes = running === own && readsAllForTypes(statement);
    if (isSlowForTypes) results.showNote(SAMPLE_ADVICE);
  }, SLOW_READ_MILLISECONDS);
  try {
    const { sql, note, warnings = [] } = await prepare(own.signal);
    statement = sql;
    remember(sql);
    const result = await query(sql, own.signal);
    own.signal.throwIfAborted();
    const distinct = new Map([...warnings, ...result.warnings].map((warning) => [warning.detail, warning]));
    results.showRows(sql, { ...result, warnings: [...distinct.values()] }, performance.now() - started);
    results.showNote(isSlowForTypes ? SAMPLE_ADVICE : note);
    offerColumns(result.columns, isKeyword);
    if (result.columns.length === 0 || mayWrite(sql)) void explorer.refresh();
  } catch (error) {
    if (running !== own) return;
    if (own.signal.aborted) return results.showCancelled();
    results.showProblem(statement, problemOf(error));
    if (statement === editor.text) editor.mark(problemOf(error));
  } finally {
    clearTimeout(advising);
    if (running === own) cancel.disabled = true;
  }
}

/** Names the object that the editor's query was made for, with its format and sheets. */
function showSubject(key = '', description: Partial<Description> = {}, sheet?: string): void {
  const { format, sheets: names = [], sql = '' } = description;
  byId('subject').replaceChildren(format ? html('span', { class: 'tag' }, format) : '', key);
  byId('sheet-choice').hidden = names.length < 2;
  const options = names.map((name) => html('option', { value: name }, name));
  sheets.replaceChildren(...options, html('option', { value: ALL_SHEETS }, 'All sheets'));
  sheets.value = sheet ?? names.find((name) => sql.includes(`SHEET ${literal(name)}`)) ?? names[0] ?? '';
}

function runEditor(): void {
  const sql = editor.text;
  if (sql.trim() === '') return;
  if (!sql.includes(byId('subject').lastChild?.textContent ?? '')) showSubject();
  void run(async () => ({ sql }));
}

function open(picked: Picked, sheet?: string): void {
  if (sheet === undefined) showSubject(picked.key);
  sheets.onchange = () => open(picked, sheets.value);
  void run(async (signal) => {
    const made = await queryFor(picked, sheet, signal);
    signal.throwIfAborted();
    editor.text = made.sql;
    showSubject(picked.key, made, sheet);
    return made;
  });
}

byId('run').addEventListener('click', runEditor);
cancel.addEventListener('click', () => running?.abort());
byId('copy-curl').addEventListener('click', () => copy(asCurl(editor.text), 'curl').catch(notifyFailure));
byId('copy-code').addEventListener('click', () => {
  copy(asTypeScript(editor.text, explorer.bucket), 'TypeScript').catch(notifyFailure);
});
document.addEventListener('keydown', (event) => {
  if (document.querySelector('dialog, :popover-open')) return;
  if (event.key === 'Escape' && !event.defaultPrevented) running?.abort();
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  runEditor();
});

offerHistory((sql) => {
  showSubject();
  editor.text = sql;
});
showMasthead('Console', () => explorer.refresh());
drawIcons();
void explorer.refresh();
