import { button, html } from './dom.js';

interface Question {
  readonly title: string;
  readonly text: string;
  /** The label of the button that says yes. */
  readonly action: string;
  readonly field?: HTMLInputElement;
}

/** Asks in a modal dialog, and tells whether the user went ahead. */
export function ask({ title, text, action, field }: Question): Promise<boolean> {
  const dialog = html('dialog', { 'aria-label': title });
  const actions = html(
    'div',
    { class: 'actions' },
    button({}, () => dialog.close(), 'Cancel'),
    html('button', { class: 'primary', value: 'yes' }, action),
  );
  dialog.append(html('form', { method: 'dialog' }, html('h2', {}, title), html('p', {}, text), field, actions));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}

const toast = document.body.appendChild(html('div', { id: 'toast', role: 'status' }));
let hiding: number | undefined;

/** Says something at the foot of the page. What is `busy` stays until the next thing is said. */
export function notify(text: string, kind: 'done' | 'busy' | 'failed' = 'done'): void {
  clearTimeout(hiding);
  toast.className = kind;
  toast.textContent = text;
  if (kind !== 'busy') hiding = setTimeout(() => toast.replaceChildren(), kind === 'failed' ? 10_000 : 2500);
}

export const notifyFailure = (error: unknown): void => notify((error as Error).message, 'failed');
