// The console's call, as code to paste elsewhere. The token is never part of it.
import { notify } from './dialogs.js';
import { html } from './dom.js';
import { currentToken } from './token.js';

const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

export function asCurl(sql: string): string {
  return [
    `curl ${shellWord(new URL('v1/query', location.href).href)}`,
    ...(currentToken() ? ['-H "authorization: Bearer $S3ROWS_TOKEN"'] : []),
    "-H 'content-type: application/json'",
    `--data-raw ${shellWord(JSON.stringify({ sql }))}`,
  ].join(' \\\n  ');
}

export function asTypeScript(sql: string, bucket: string): string {
  return `import { createConnector } from 's3rows';

const s3 = createConnector(${bucket ? `{ bucket: ${JSON.stringify(bucket)} }` : ''});
const sql = \`${sql.replace(/[\\`]|\$\{/g, '\\$&')}\`;
for await (const row of s3.stream(sql)) console.log(row);
await s3.close();
`;
}

export async function copy(text: string, what: string): Promise<void> {
  if (isSecureContext) {
    await navigator.clipboard.writeText(text);
  } else {
    // A page that came over plain HTTP from another machine has no clipboard API.
    const field = document.body.appendChild(html('textarea', {}, text));
    field.select();
    document.execCommand('copy');
    field.remove();
  }
  notify(`Copied as ${what}`);
}
