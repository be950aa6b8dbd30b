import { button, byId, html } from './dom.js';
import { icon } from './icons.js';
import { askForToken } from './token.js';

const STORED_THEME = 's3rows.theme';

function applyTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = localStorage.getItem(STORED_THEME) ?? system;
}

function switchTheme(): void {
  localStorage.setItem(STORED_THEME, document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark');
  applyTheme();
}

/** Fills the bar at the top of both pages. */
export function showMasthead(page: 'Console' | 'API', onToken?: () => void): void {
  const link = (name: string, href: string): Node => html('a', { href, 'aria-current': String(name === page) }, name);
  const changeToken = async (): Promise<unknown> => (await askForToken()) && onToken?.();
  byId('masthead').append(
    html(
      'span',
      { class: 'brand' },
      html('img', { src: 'console/icon.svg', alt: '', width: 24, height: 24 }),
      's3rows',
    ),
    html('nav', { 'aria-label': 'Pages' }, link('Console', './'), link('API', 'docs')),
    button({ class: 'quiet' }, changeToken, icon('key'), 'Token'),
    button({ class: 'quiet', 'aria-label': 'Light or dark', title: 'Light or dark' }, switchTheme, icon('theme')),
  );
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', applyTheme);
  applyTheme();
}
