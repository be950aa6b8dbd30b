import type { Limits } from '../core/limits.js';
import { Tokens } from '../sql/parse/tokens.js';
import { sameName } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import { DEFINITIONS, describing, parseOptions } from './definitions.js';
import { faultIn, type Draft } from './model.js';
import { fillPlaceholders, type Environment } from './placeholders.js';

/** The schema of a `.ddl` file's definitions, until it sets another. */
export const DEFAULT_SCHEMA = 'views';

const nameOrString = (tokens: Tokens): string => (tokens.peek().kind === 'string' ? tokens.string() : tokens.anyName());

function translator(tokens: Tokens, draft: Draft, isServer: boolean): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.anyName();
  let type = tokens.take('TYPE') ? nameOrString(tokens) : name;
  if (isServer) {
    if (tokens.take('VERSION')) tokens.string();
    tokens.expect('FOREIGN', 'DATA', 'WRAPPER');
    type = tokens.anyName();
  }
  // The name of the application server's connection has no meaning here, as with connection-jndi-name.
  const options = Object.entries(parseOptions(tokens, () => true)).filter(
    ([option]) => option !== 'RESOURCE-NAME' && option !== 'JNDI-NAME',
  );
  draft.translators.push({
    name: isServer ? `server ${name}` : name,
    type,
    properties: Object.fromEntries(options),
    fault,
  });
}

function schema(tokens: Tokens, draft: Draft): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.name();
  const source = tokens.take('SERVER') ? { translator: `server ${tokens.anyName()}` } : undefined;
  const { ANNOTATION: description, VISIBLE: visible } = describing(tokens, ['VISIBLE']);
  draft.models.push({ name, source, description, hidden: visible?.toUpperCase() === 'FALSE', fault });
}

/** The statements that a DDL VDB has where the XML has elements. It tells whether one came next. */
function structure(tokens: Tokens, draft: Draft): boolean {
  if (tokens.take('CREATE', 'DATABASE') || tokens.take('USE', 'DATABASE')) {
    draft.name = tokens.name();
    if (tokens.take('VERSION')) tokens.string();
    describing(tokens);
  } else if (tokens.take('CREATE', 'FOREIGN', 'DATA', 'WRAPPER') || tokens.take('CREATE', 'FOREIGN', 'TRANSLATOR'))
    translator(tokens, draft, false);
  else if (tokens.take('CREATE', 'SERVER')) translator(tokens, draft, true);
  else if (tokens.take('CREATE', 'SCHEMA') || tokens.take('CREATE', 'VIRTUAL', 'SCHEMA')) schema(tokens, draft);
  else if (tokens.take('IMPORT')) {
    // A source's procedures are always there.
    if (tokens.take('FOREIGN', 'SCHEMA')) tokens.anyName();
    tokens.expect('FROM', 'SERVER');
    tokens.anyName();
    tokens.expect('INTO');
    tokens.name();
    describing(tokens);
  } else return false;
  return true;
}

/** Reads DDL into a draft. `model` is the schema of DDL that stands in an XML file. */
export function readDdl(written: SqlText, draft: Draft, env: Environment, limits: Limits, model?: string): void {
  const sql = fillPlaceholders(
    written.sql,
    env,
    (offset) => faultIn(written, offset),
    (value) => value.replaceAll("'", "''"),
  );
  const text = new SqlText(sql, written.file);
  const tokens = new Tokens(text, limits);
  let current = model ?? DEFAULT_SCHEMA;
  while (tokens.peek().kind !== 'end') {
    const { at } = tokens;
    if (tokens.take(';')) continue;
    const kind = Object.keys(DEFINITIONS).find((words) => tokens.take('CREATE', ...words.split(' ')));
    if (kind) {
      const parts = tokens.dottedName();
      const own = parts.length > 1 && sameName(parts[0]!, current) ? parts.slice(1) : parts;
      if (own.length > 1) throw tokens.unsupported(`A name with a dot, other than ${current}.name,`, at);
      DEFINITIONS[kind]!(tokens, { schema: current, name: own[0]!, text, at }, draft);
    } else if (tokens.take('SET', 'NAMESPACE')) {
      tokens.string();
      tokens.expect('AS');
      tokens.name();
    } else if (model === undefined && tokens.take('SET', 'SCHEMA')) {
      const name = tokens.name();
      const known = draft.models.find((each) => sameName(each.name, name));
      if (!known) throw text.error('unknown_name', `There is no schema ${name}. CREATE it first.`, at);
      current = known.name;
    } else if (model !== undefined || !structure(tokens, draft)) {
      const words = [0, 1, 2].map((ahead) => tokens.peek(ahead).key).filter((word) => /^[A-Z]/.test(word));
      throw words.length > 0 ? tokens.unsupported(`${words.join(' ')} ...`) : tokens.unexpected('CREATE');
    }
    if (tokens.peek().kind !== 'end' && !tokens.sees('CREATE')) tokens.expect(';');
  }
}
