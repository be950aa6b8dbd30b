import { chartOf } from './chart.js';
import { notify, notifyFailure } from './dialogs.js';
import { byId, counted, html } from './dom.js';
import { Grid } from './grid.js';
import { icon } from './icons.js';
import { exportRows, type Problem, type Result, type Warning } from './service.js';

const notice = (title: string, text: string): HTMLElement =>
  html('div', { class: 'notice' }, html('h3', {}, title), html('p', {}, text));

const durationText = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

async function download(sql: string, format: string): Promise<void> {
  const name = `result.${format === 'table' ? 'txt' : format}`;
  notify(`Preparing ${name}…`, 'busy');
  const href = URL.createObjectURL(await exportRows(sql, format));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  notify(`Downloaded ${name}`);
}

/** The last statement's rows, as a table or a chart, or its failure. */
export class ResultPanel {
  #view: 'table' | 'chart' = 'table';
  #result?: Result;
  /** The statement that a download runs again. */
  #sql?: string;

  constructor() {
    for (const view of ['table', 'chart'] as const) {
      byId(`show-${view}`).addEventListener('click', () => {
        byId(`show-${this.#view}`).ariaPressed = 'false';
        byId(`show-${view}`).ariaPressed = 'true';
        this.#view = view;
        this.#drawRows();
      });
    }
    byId('download').addEventListener('click', () => {
      download(this.#sql!, byId<HTMLSelectElement>('format').value).catch(notifyFailure);
    });
  }

  showRunning(): void {
    this.#reset('Running…');
    byId('result').ariaBusy = 'true';
  }

  showRows(sql: string, result: Result, milliseconds: number): void {
    const { rows, columns, warnings } = result;
    const facts = [counted(rows.length, 'row'), counted(columns.length, 'column'), durationText(milliseconds)];
    this.#reset(facts.join(' · '), sql, warnings);
    this.#result = result;
    this.#drawRows();
  }

  showCancelled(): void {
    this.#reset('Cancelled');
    byId('view').replaceChildren(notice('Cancelled', 'The statement was stopped before its rows were ready.'));
  }

  showProblem(sql: string, { code, message }: Problem): void {
    this.#reset('Failed', code === 'too_large' ? sql : undefined);
    const heading = html('h3', {}, icon('warning'), code);
    byId('view').replaceChildren(html('div', { class: 'problem', role: 'alert' }, heading, html('pre', {}, message)));
  }

  #reset(status: string, sql?: string, warnings: readonly Warning[] = []): void {
    this.#result = undefined;
    this.#sql = sql;
    byId('result').ariaBusy = 'false';
    byId('status').textContent = status;
    // A download must not save or delete a second time.
    byId<HTMLButtonElement>('download').disabled = sql === undefined || /\b(?:save|delete)File\s*\(/i.test(sql);
    const items = warnings.map(({ code, detail }) => html('li', { title: code }, icon('warning'), detail));
    byId('warnings').replaceChildren(...items);
  }

  #drawRows(): void {
    const result = this.#result;
    if (!result) return;
    if (result.columns.length === 0)
      return byId('view').replaceChildren(notice('Done', 'The statement has no result.'));
    byId('view').replaceChildren(this.#view === 'chart' ? chartOf(result) : new Grid(result).element);
  }
}
