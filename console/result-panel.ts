import { mayWrite } from '../src/sql/typed-text.js';
import { chartOf } from './chart.js';
import { notify, notifyFailure } from './dialogs.js';
import { byId, counted, html } from './dom.js';
import { faultsOf, type Fault } from './faults.js';
import { Grid } from './grid.js';
import { icon } from './icons.js';
import { profileOf } from './profile.js';
import { exportRows, problemOf, query, type Problem, type Result, type Warning } from './service.js';

const VIEWS = ['table', 'chart', 'profile'] as const;

/** On a phone the warnings start folded, to leave the room to the rows. */
const NARROW = matchMedia('(width < 760px)');

interface Shown {
  readonly sql: string;
  readonly result: Result;
  readonly faults: ReadonlyMap<number, readonly Fault[]>;
  summary?: Promise<Result>;
}

const notice = (title: string, text: string): HTMLElement =>
  html('div', { class: 'notice' }, html('h3', {}, title), html('p', {}, text));

const alertOf = ({ code, message }: Problem): HTMLElement =>
  html('div', { class: 'problem', role: 'alert' }, html('h3', {}, icon('warning'), code), html('pre', {}, message));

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

function showWarnings(warnings: readonly Warning[]): void {
  const panel = byId<HTMLDetailsElement>('warnings');
  const items = warnings.map(({ code, detail }) => html('li', { title: code }, detail));
  panel.replaceChildren(
    html('summary', {}, icon('warning'), counted(items.length, 'warning')),
    html('ul', {}, ...items),
  );
  panel.hidden = items.length === 0;
  panel.open = !NARROW.matches;
}

/** The last statement's rows, as a table, a chart or a profile, or its failure. */
export class ResultPanel {
  readonly #onlyBad = byId<HTMLButtonElement>('only-bad');
  #view: (typeof VIEWS)[number] = 'table';
  #shown?: Shown;
  /** The statement that a download runs again. */
  #downloadable = '';
  #summarizing?: AbortController;

  constructor() {
    for (const view of VIEWS) {
      byId(`show-${view}`).addEventListener('click', () => {
        byId(`show-${this.#view}`).ariaPressed = 'false';
        byId(`show-${view}`).ariaPressed = 'true';
        this.#view = view;
        this.#draw();
      });
    }
    this.#onlyBad.addEventListener('click', () => {
      this.#onlyBad.ariaPressed = String(this.#onlyBad.ariaPressed !== 'true');
      byId('show-table').click();
    });
    byId('download').addEventListener('click', () => {
      download(this.#downloadable, byId<HTMLSelectElement>('format').value).catch(notifyFailure);
    });
  }

  showRunning(): void {
    this.#reset('Running…');
    byId('result').ariaBusy = 'true';
  }

  /** A line above the rows that is no warning, such as that they are only the first. */
  showNote(text = ''): void {
    byId('note').textContent = text;
  }

  showRows(sql: string, result: Result, milliseconds: number): void {
    const { rows, columns, warnings } = result;
    const facts = [counted(rows.length, 'row'), counted(columns.length, 'column'), durationText(milliseconds)];
    const faults = faultsOf(result);
    this.#reset(facts.join(' · '), columns.length > 0 ? sql : '');
    showWarnings(warnings);
    this.#onlyBad.hidden = faults.size === 0;
    this.#onlyBad.textContent = counted(faults.size, 'bad row');
    this.#shown = { sql, result, faults };
    this.#draw();
  }

  showCancelled(): void {
    this.#reset('Cancelled');
    byId('view').replaceChildren(notice('Cancelled', 'The statement was stopped before its rows were ready.'));
  }

  showProblem(sql: string, problem: Problem): void {
    this.#reset('Failed', problem.code === 'too_large' ? sql : '');
    byId('view').replaceChildren(alertOf(problem));
  }

  #reset(status: string, sql = ''): void {
    this.#summarizing?.abort();
    this.#shown = undefined;
    // A download must not write a second time.
    this.#downloadable = mayWrite(sql) ? '' : sql;
    this.#onlyBad.hidden = true;
    this.#onlyBad.ariaPressed = 'false';
    byId('result').ariaBusy = 'false';
    byId('status').textContent = status;
    byId<HTMLButtonElement>('download').disabled = this.#downloadable === '';
    this.showNote();
    showWarnings([]);
  }

  #draw(): void {
    if (this.#shown) byId('view').replaceChildren(this.#elementOf(this.#shown));
  }

  #elementOf(shown: Shown): HTMLElement {
    const { result, faults } = shown;
    if (result.columns.length === 0) return notice('Done', 'The statement has no result.');
    if (this.#view === 'chart') return chartOf(result);
    if (this.#view === 'table') return new Grid(result, faults, this.#onlyBad.ariaPressed === 'true').element;
    if (this.#downloadable === '')
      return notice('No profile', 'A profile runs the statement again, and this one writes.');
    return this.#profile(shown);
  }

  #profile(shown: Shown): HTMLElement {
    const waiting = notice('Summarizing…', 'The statement is run again under SUMMARIZE.');
    if (!shown.summary) this.#summarizing = new AbortController();
    shown.summary ??= query(`SUMMARIZE ${shown.sql}`, this.#summarizing?.signal);
    shown.summary.then(
      (summary) => waiting.replaceWith(profileOf(shown.result, summary)),
      (error: unknown) => waiting.replaceWith(alertOf(problemOf(error))),
    );
    return waiting;
  }
}
