// A line for each column of a result: SUMMARIZE's figures, and a histogram of the rows that the page holds.
import { cellText } from './cells.js';
import { html } from './dom.js';
import { histogramOf } from './histogram.js';
import type { Cell, Result } from './service.js';

const HEADINGS = ['Column', 'Values', 'Nulls', 'Distinct', 'Least', 'Greatest', 'Mean'];

const figure = (cell: Cell = null): string =>
  cell === null ? '' : Number(cell).toLocaleString('en', { maximumFractionDigits: 4 });

function nullsText(nulls: Cell | undefined, count: Cell | undefined): string {
  const share = (Number(nulls) / Number(count)).toLocaleString('en', { style: 'percent', maximumSignificantDigits: 2 });
  return Number(nulls) > 0 ? `${figure(nulls)} (${share})` : '0';
}

function extreme(cell: Cell = null): HTMLElement {
  const text = cell === null ? '' : cellText(cell).slice(0, 200);
  return html('td', { class: 'text', title: text }, text);
}

/** `summary` is what SUMMARIZE gives for the statement of `result`. */
export function profileOf(result: Result, summary: Result): HTMLElement {
  const lines = result.columns.map((column, index) => {
    const [, , count, nulls, distinct, least, greatest, mean] = summary.rows[index] ?? [];
    const cells = result.rows.map((row) => row[index] ?? null);
    return html(
      'tr',
      {},
      html('th', { scope: 'row' }, html('b', {}, column.name), html('small', {}, column.type)),
      html('td', {}, histogramOf(column, cells)),
      html('td', {}, nullsText(nulls, count)),
      html('td', {}, figure(distinct)),
      extreme(least),
      extreme(greatest),
      html('td', {}, figure(mean)),
    );
  });
  const headings = html('tr', {}, ...HEADINGS.map((heading) => html('th', { scope: 'col' }, heading)));
  return html('table', { class: 'profile' }, html('thead', {}, headings), html('tbody', {}, ...lines));
}
