// The statements that were run, and the one being written. One that may hold a secret is never stored.
import { mayHoldSecret } from '../src/sql/typed-text.js';
import { button, byId, html } from './dom.js';

const HISTORY = 's3rows.history';
const DRAFT = 's3rows.draft';
const MOST_STATEMENTS = 100;
const LONGEST_STATEMENT = 20_000;

/** A browser may refuse to store, when it is full or private. The page works without. */
function store(storage: Storage, name: string, value: string): void {
  try {
    storage.setItem(name, value);
  } catch {
    storage.removeItem(name);
  }
}

export const keptDraft = (): string => sessionStorage.getItem(DRAFT) ?? '';

export const keepDraft = (sql: string): void => store(sessionStorage, DRAFT, mayHoldSecret(sql) ? '' : sql);

const statements = (): string[] => JSON.parse(localStorage.getItem(HISTORY) ?? '[]');

export function remember(sql: string): void {
  if (mayHoldSecret(sql) || sql.length > LONGEST_STATEMENT) return;
  const newestFirst = [sql, ...statements().filter((earlier) => earlier !== sql)];
  store(localStorage, HISTORY, JSON.stringify(newestFirst.slice(0, MOST_STATEMENTS)));
}

/** Fills the list each time it opens. `use` is given the statement that is picked. */
export function offerHistory(use: (sql: string) => void): void {
  const panel = byId('history');
  function closing(action: () => void): () => void {
    return () => {
      panel.hidePopover();
      action();
    };
  }
  panel.addEventListener('beforetoggle', () => {
    const items = statements().map((sql) =>
      button(
        { title: sql },
        closing(() => use(sql)),
        sql.replace(/\s+/g, ' '),
      ),
    );
    const forget = closing(() => localStorage.removeItem(HISTORY));
    const last =
      items.length > 0 ? button({ class: 'quiet' }, forget, 'Clear') : html('p', {}, 'Nothing has been run yet.');
    panel.replaceChildren(...items, last);
  });
}
