import { ask, notify, notifyFailure } from './dialogs.js';
import { button, byId, html } from './dom.js';
import { icon } from './icons.js';
import type { Picked } from './object-query.js';
import { list, Problem, save, type Listing } from './service.js';

function sizeText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(bytes || 1) / 3));
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Saves a file, and asks before it replaces an object. Tells whether it was saved. */
async function saveCarefully(key: string, file: File): Promise<boolean> {
  notify(`Uploading ${key}…`, 'busy');
  try {
    await save(key, file, false);
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'precondition_failed') throw error;
    if (!(await ask({ title: 'Replace the object?', text: `${key} exists already.`, action: 'Replace' }))) return false;
    await save(key, file, true);
  }
  return true;
}

/** The bucket, a folder at a time. */
export class Explorer {
  readonly #entries = byId('entries');
  readonly #filter = byId<HTMLInputElement>('filter');
  readonly #open: (picked: Picked) => void;
  #bucket = '';
  #folder = '';
  #selected?: string;
  /** Counts the listings asked for, so that a slow one cannot replace a later one. */
  #turn = 0;

  constructor(open: (picked: Picked) => void) {
    this.#open = open;
    this.#filter.addEventListener('input', () => this.refresh());
    this.#entries.addEventListener('keydown', (event) => this.#moveFocus(event));
    byId('refresh').addEventListener('click', () => this.refresh());
    this.#takeFiles();
  }

  get bucket(): string {
    return this.#bucket;
  }

  async refresh(nexttoken?: string): Promise<void> {
    const turn = ++this.#turn;
    const page = await list(this.#folder + this.#filter.value, { nexttoken }).catch((error: Error) => error);
    if (turn !== this.#turn) return;
    const hadFocus = this.#entries.contains(document.activeElement);
    if (nexttoken) this.#entries.lastElementChild?.remove();
    else this.#entries.replaceChildren();
    const items = page instanceof Error ? [html('li', { class: 'failure' }, page.message)] : this.#itemsOf(page);
    this.#entries.append(...items);
    if (!this.#entries.firstChild) this.#entries.append(html('li', { class: 'hint' }, 'No objects here.'));
    this.#showCrumbs();
    // The list is one stop for Tab, and the arrow keys move within it.
    const first = items[0]?.querySelector('button');
    if (first) this.#makeStop(first);
    if (hadFocus) first?.focus();
  }

  #itemsOf({ bucket, folders, objects, nexttoken }: Listing): HTMLElement[] {
    this.#bucket = bucket;
    const name = (key: string): Node => html('span', { class: 'name' }, key.slice(this.#folder.length));
    const buttons = folders.map((folder) =>
      button({ class: 'folder', title: folder }, () => this.#pickFolder(folder), icon('folder'), name(folder)),
    );
    for (const { key, size, lastModified } of objects.filter(({ key }) => key !== this.#folder)) {
      const attributes = { title: `${key}\n${lastModified}`, 'aria-current': String(key === this.#selected) };
      const entry = button(attributes, () => this.#pick(key, size, entry), icon('file'), name(key));
      entry.append(html('span', { class: 'size' }, sizeText(size)));
      buttons.push(entry);
    }
    if (nexttoken) buttons.push(button({ class: 'more' }, () => this.refresh(nexttoken), 'Show more'));
    for (const entry of buttons) entry.tabIndex = -1;
    return buttons.map((entry) => html('li', {}, entry));
  }

  #pick(key: string, size: number, entry?: HTMLElement): void {
    this.#selected = key;
    this.#entries.querySelector('[aria-current="true"]')?.setAttribute('aria-current', 'false');
    entry?.setAttribute('aria-current', 'true');
    this.#open({ bucket: this.#bucket, key, size });
  }

  #pickFolder(folder: string): void {
    this.#selected = undefined;
    this.#enter(folder);
    this.#open({ bucket: this.#bucket, key: folder });
  }

  #enter(folder: string): void {
    this.#folder = folder;
    this.#filter.value = '';
    void this.refresh();
  }

  #showCrumbs(): void {
    const parts = [...this.#folder.matchAll(/([^/]*)\//g)].map(({ 0: whole, 1: name, index }) =>
      button({ class: 'quiet' }, () => this.#enter(this.#folder.slice(0, index + whole.length)), name || '/'),
    );
    const root = button({ class: 'quiet' }, () => this.#enter(''), icon('bucket'), this.#bucket || 'Bucket');
    byId('crumbs').replaceChildren(root, ...parts.flatMap((part) => ['/', part]));
  }

  #makeStop(entry: HTMLElement): void {
    this.#entries.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
    entry.tabIndex = 0;
  }

  #moveFocus(event: KeyboardEvent): void {
    if (event.key === 'Backspace' || event.key === 'ArrowLeft')
      return this.#enter(this.#folder.replace(/[^/]*\/$/, ''));
    const entries = [...this.#entries.querySelectorAll('button')];
    const now = entries.indexOf(event.target as HTMLButtonElement);
    const next = entries[{ ArrowDown: now + 1, ArrowUp: now - 1, Home: 0, End: entries.length - 1 }[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    this.#makeStop(next);
    next.focus();
  }

  #takeFiles(): void {
    const picker = byId<HTMLInputElement>('files');
    const panel = byId('explorer');
    byId('upload').addEventListener('click', () => picker.click());
    picker.addEventListener('change', () => {
      this.#upload([...picker.files!]).catch(notifyFailure);
      picker.value = '';
    });
    for (const name of ['dragover', 'dragleave', 'drop'] as const) {
      panel.addEventListener(name, (event) => {
        event.preventDefault();
        panel.classList.toggle('dropping', name === 'dragover');
        if (name === 'drop') this.#upload([...event.dataTransfer!.files]).catch(notifyFailure);
      });
    }
  }

  /** Saves files in the folder that is shown, and opens the last. */
  async #upload(files: readonly File[]): Promise<void> {
    const folder = this.#folder;
    for (const file of files) {
      const key = folder + file.name;
      const isSaved = await saveCarefully(key, file);
      notify(`${isSaved ? 'Uploaded' : 'Kept'} ${key}`);
      if (isSaved && file === files.at(-1)) this.#pick(key, file.size);
      await this.refresh();
    }
  }
}
