// The page that shows the OpenAPI document, and lets each route be tried.
import { button, byId, html } from './dom.js';
import { showMasthead } from './masthead.js';
import { getJson, request } from './service.js';

interface Schema {
  readonly type?: string;
  readonly description?: string;
  readonly enum?: readonly string[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly examples?: readonly unknown[];
}

interface Body {
  readonly $ref?: string;
  readonly content?: Readonly<Record<string, { readonly schema?: Schema }>>;
}

interface Operation {
  readonly summary: string;
  readonly tags: readonly string[];
  readonly parameters: readonly { name: string; in: string; description?: string; schema: Schema }[];
  readonly requestBody?: Body;
  readonly responses: Readonly<Record<string, Body>>;
}

interface OpenApi {
  readonly paths: Readonly<Record<string, Readonly<Record<string, Operation>>>>;
  readonly components: { readonly responses: Readonly<Record<string, Body>> };
}

const SHOWN_CHARACTERS = 20_000;

function typeText(schema: Schema): string {
  if (schema.items) return `${typeText(schema.items)}[]`;
  if (schema.properties) return `{ ${Object.keys(schema.properties).join(', ')} }`;
  return (schema.enum ?? schema.anyOf?.map(typeText))?.join(' | ') ?? schema.type ?? 'any';
}

/** A description, with its backticks as code. */
const prose = (text = ''): (Node | string)[] =>
  text.split('`').map((part, index) => (index % 2 === 1 ? html('code', {}, part) : part));

function field(name: string, type: string, description?: string, input?: Node): Node {
  const cells = [[html('code', {}, name)], [type], prose(description), ...(input ? [[input]] : [])];
  return html('tr', {}, ...cells.map((contents) => html('td', {}, ...contents)));
}

function bodySection(title: string, { content = {} }: Body): Node[] {
  const { properties = {}, required = [] } = Object.values(content).find(({ schema }) => schema)?.schema ?? {};
  const fields = Object.entries(properties).map(([name, schema]) =>
    field(name, typeText(schema) + (required.includes(name) ? '' : ', optional'), schema.description),
  );
  return [html('h3', {}, title, html('small', {}, Object.keys(content).join(', '))), html('table', {}, ...fields)];
}

function exampleOf(schema: Schema | undefined): string {
  const blank = Object.fromEntries(schema?.required?.map((name) => [name, '']) ?? []);
  return schema ? JSON.stringify(schema.examples?.[0] ?? blank, null, 2) : '';
}

function detailsOf(path: string, method: string, operation: Operation, { components }: OpenApi): Node {
  const { summary, parameters, requestBody, responses } = operation;
  const inputs = parameters.map(({ name }) => html('input', { 'aria-label': name }));
  const schema = requestBody?.content?.['application/json']?.schema;
  const body =
    requestBody && html('textarea', { 'aria-label': 'Body', rows: 5, spellcheck: 'false' }, exampleOf(schema));
  const output = html('pre', { role: 'status' });

  async function send(): Promise<string> {
    const given = (place: string): Record<string, string> => {
      const all = parameters.map((each, index) => [each.name, each.in === place ? inputs[index]!.value : '']);
      return Object.fromEntries(all.filter(([, value]) => value));
    };
    const filled = path.replace(/\{(\w+)\}/, (_, name: string) => encodeURIComponent(given('path')[name] ?? ''));
    const headers = { ...(schema && { 'content-type': 'application/json' }), ...given('header') };
    const init = { method: method.toUpperCase(), headers, body: body?.value };
    const response = await request(`.${filled}?${new URLSearchParams(given('query'))}`, init);
    return `${response.status} ${response.statusText}\n${(await response.text()).slice(0, SHOWN_CHARACTERS)}`;
  }

  const rows = parameters.map((each, index) =>
    field(each.name, `${typeText(each.schema)}, in the ${each.in}`, each.description, inputs[index]),
  );
  const [status, reply] = Object.entries(responses)[0]!;
  const contents = html(
    'div',
    {},
    ...(rows.length > 0 ? [html('h3', {}, 'Parameters'), html('table', {}, ...rows)] : []),
    ...(requestBody ? bodySection('Body', requestBody) : []),
    ...bodySection(`Reply ${status}`, components.responses[reply.$ref?.split('/').at(-1) ?? ''] ?? reply),
    body,
    button({ class: 'primary' }, async () => (output.textContent = await send().catch(String)), 'Send'),
    output,
  );
  const heading = [html('span', { class: `tag ${method}` }, method), html('code', {}, path), html('span', {}, summary)];
  return html('details', { class: 'card' }, html('summary', {}, ...heading), contents);
}

showMasthead('API');
const api = await getJson<OpenApi>('openapi.json');
const sections = new Map<string, Node[]>();
for (const [path, operations] of Object.entries(api.paths)) {
  for (const [method, operation] of Object.entries(operations)) {
    const tag = operation.tags[0] ?? '';
    sections.set(tag, [...(sections.get(tag) ?? []), detailsOf(path, method, operation, api)]);
  }
}
sections.set('Failures', [
  html('div', { class: 'card' }, html('div', {}, ...bodySection('Reply', api.components.responses.Problem!))),
]);
byId('reference').append(...[...sections].flatMap(([tag, nodes]) => [html('h2', {}, tag), ...nodes]));
