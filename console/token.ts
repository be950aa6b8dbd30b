import { ask } from './dialogs.js';
import { html } from './dom.js';

/** The token lasts as long as the tab, and is never put in a URL. */
const STORED = 's3rows.token';

let asking: Promise<boolean> | undefined;

export const currentToken = (): string => sessionStorage.getItem(STORED) ?? '';

/** Asks for the token, once for all the calls that are waiting, and tells whether one was entered. */
export function askForToken(
  text = 'The bearer token of this service. It is kept until the tab closes.',
): Promise<boolean> {
  const field = html('input', { type: 'password', 'aria-label': 'Token', autocomplete: 'off', pattern: '[ -~]*' });
  asking ??= ask({ title: 'Access token', text, action: 'Use token', field }).then((entered) => {
    if (entered) sessionStorage.setItem(STORED, field.value.trim());
    asking = undefined;
    return entered;
  });
  return asking;
}
