import { offerColumns } from './completion.js';
import { notifyFailure } from './dialogs.js';
import { byId, html } from './dom.js';
import { Editor, isKeyword } from './editor.js';
import { Explorer, type StoredObject } from './explorer.js';
import { drawIcons } from './icons.js';
import { showMasthead } from './masthead.js';
import { literal, queryFor } from './object-query.js';
import { ResultPanel } from './result-panel.js';
import { Problem, query, type Description, type Warning } from './service.js';
import { asCurl, asTypeScript, copy } from './snippets.js';

const editor = new Editor(byId('editor'));
const results = new ResultPanel();
const explorer = new Explorer(open);
const cancel = byId<HTMLButtonElement>('cancel');
const sheets = byId<HTMLSelectElement>('sheet');
let running: AbortController | undefined;

/** Runs the statement that `prepare` gives, in place of any that is running. */
async function run(
  prepare: (signal: AbortSignal) => Promise<{ sql: string; warnings?: readonly Warning[] }>,
): Promise<void> {
  running?.abort();
  const own = (running = new AbortController());
  const started = performance.now();
  cancel.disabled = false;
  editor.mark();
  results.showRunning();
  let statement = '';
  try {
    const { sql, warnings = [] } = await prepare(own.signal);
    const result = await query((statement = sql), own.signal);
    own.signal.throwIfAborted();
    const distinct = new Map([...warnings, ...result.warnings].map((warning) => [warning.detail, warning]));
    results.showRows(sql, { ...result, warnings: [...distinct.values()] }, performance.now() - started);
    offerColumns(result.columns, isKeyword);
    if (result.columns.length === 0) void explorer.refresh();
  } catch (error) {
    if (running !== own) return;
    if (own.signal.aborted) return results.showCancelled();
    const problem = error instanceof Problem ? error : new Problem({ code: 'failed', detail: String(error) });
    results.showProblem(statement, problem);
    if (statement === editor.text) editor.mark(problem);
  } finally {
    if (running === own) cancel.disabled = true;
  }
}

/** Names the object that the editor's query was made for, with its format and sheets. */
function showSubject(key = '', { format, sheets: names = [], sql = '' }: Partial<Description> = {}): void {
  byId('subject').replaceChildren(format ? html('span', { class: 'tag' }, format) : '', key);
  byId('sheet-choice').hidden = names.length < 2;
  sheets.replaceChildren(...names.map((name) => html('option', { value: name }, name)));
  sheets.value = names.find((name) => sql.includes(`SHEET ${literal(name)}`)) ?? '';
}

function runEditor(): void {
  const sql = editor.text;
  if (sql.trim() === '') return;
  if (!sql.includes(byId('subject').lastChild?.textContent ?? '')) showSubject();
  void run(async () => ({ sql }));
}

function open(object: StoredObject, sheet?: string): void {
  if (sheet === undefined) showSubject(object.key);
  sheets.onchange = () => open(object, sheets.value);
  void run(async (signal) => {
    const description = await queryFor(object, sheet, signal);
    editor.text = description.sql;
    showSubject(object.key, description);
    return description;
  });
}

byId('run').addEventListener('click', runEditor);
cancel.addEventListener('click', () => running?.abort());
byId('copy-curl').addEventListener('click', () => copy(asCurl(editor.text), 'curl').catch(notifyFailure));
byId('copy-code').addEventListener('click', () => {
  copy(asTypeScript(editor.text, explorer.bucket), 'TypeScript').catch(notifyFailure);
});
document.addEventListener('keydown', (event) => {
  if (document.querySelector('dialog')) return;
  if (event.key === 'Escape' && !event.defaultPrevented) running?.abort();
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  runEditor();
});

showMasthead('Console', () => explorer.refresh());
drawIcons();
void explorer.refresh();
