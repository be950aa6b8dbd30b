// CREATE ROLE, GRANT, REVOKE and CREATE POLICY.
import type { Limits } from '../core/limits.js';
import { parseExpression } from '../sql/parse/expression.js';
import { Tokens } from '../sql/parse/tokens.js';
import { sameName } from '../sql/schema.js';
import type { Expression } from '../sql/syntax.js';
import { SqlText } from '../sql/text.js';
import { nameOrString } from './ddl-options.js';
import type { Loading } from './elements.js';
import { faultIn } from './findings.js';
import type { DataRole, Permission } from './model.js';

const RIGHTS = ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'EXECUTE', 'ALTER', 'DROP'] as const;

/** The `count` expressions of a text, with a semicolon between them. */
export function parsePolicyExpressions(text: SqlText, limits: Limits, count: number): Expression[] {
  const tokens = new Tokens(text, limits);
  const expressions = Array.from({ length: count }, (_, index) => {
    if (index > 0) tokens.expect(';');
    return parseExpression(tokens);
  });
  if (tokens.peek().kind !== 'end') throw tokens.unexpected('the end of the expression');
  return expressions;
}

function createRole(tokens: Tokens, { draft }: Loading): void {
  const fault = faultIn(tokens.text, tokens.at);
  const name = tokens.anyName();
  const mappedRoles: string[] = [];
  let anyAuthenticated = false;
  while (tokens.take('WITH')) {
    if (tokens.take('ANY', 'AUTHENTICATED')) anyAuthenticated = true;
    else {
      tokens.expectAny('FOREIGN', 'JAAS');
      tokens.expect('ROLE');
      mappedRoles.push(...tokens.list(() => nameOrString(tokens)));
    }
  }
  draft.roles.push({ name, anyAuthenticated, grantAll: false, mappedRoles, permissions: [], fault });
}

function namedRole(tokens: Tokens, { draft }: Loading, preposition: 'TO' | 'FROM'): DataRole {
  tokens.expect(preposition);
  const { at } = tokens;
  const name = tokens.anyName();
  const role = draft.roles.find((each) => sameName(each.name, name));
  if (!role) throw tokens.text.error('unknown_name', `There is no role ${name}. CREATE it first.`, at);
  return role;
}

/** The rights and the resource of a GRANT or a REVOKE. Those on temporary tables and languages have no resource. */
function rightsOn(tokens: Tokens): { rights: string[]; resource?: string } {
  if (tokens.take('TEMPORARY', 'TABLE')) return { rights: [] };
  if (tokens.take('USAGE', 'ON', 'LANGUAGE')) return (tokens.anyName(), { rights: [] });
  const rights = tokens.sees('ON') ? [] : tokens.list(() => tokens.expectAny(...RIGHTS));
  tokens.expect('ON');
  tokens.expectAny('TABLE', 'PROCEDURE', 'FUNCTION', 'SCHEMA', 'COLUMN');
  return { rights, resource: tokens.dottedName().join('.') };
}

/** An expression in quotes, which becomes a text of its own. */
function quotedExpression(tokens: Tokens, limits: Limits): { text: SqlText; expression?: Expression } {
  const { sql, file } = tokens.text;
  const line = (file?.line ?? 1) + sql.slice(0, tokens.at).split('\n').length - 1;
  const text = new SqlText(tokens.string(), file && { name: file.name, line });
  return { text, expression: parsePolicyExpressions(text, limits, 1)[0] };
}

function conditionOf(tokens: Tokens, limits: Limits): Partial<Permission> {
  if (!tokens.take('CONDITION')) return {};
  if (!tokens.take('NOT', 'CONSTRAINT')) tokens.take('CONSTRAINT');
  const { text, expression } = quotedExpression(tokens, limits);
  return { text, at: 0, condition: expression };
}

function maskOf(tokens: Tokens, { limits, findings }: Loading): Partial<Permission> {
  const order = tokens.take('ORDER') ? tokens.wholeNumber() : 0;
  const { text, expression } = quotedExpression(tokens, limits);
  const fault = faultIn(tokens.text, tokens.at);
  if (conditionOf(tokens, limits).condition)
    findings.warn('not_supported', fault('As in Teiid, a mask in DDL holds for every row, whatever its CONDITION.'));
  return { text, at: 0, mask: expression, order };
}

function grant(tokens: Tokens, loading: Loading): void {
  const { text, at } = tokens;
  if (tokens.take('ALL', 'PRIVILEGES')) return void (namedRole(tokens, loading, 'TO').grantAll = true);
  const { rights, resource } = rightsOn(tokens);
  const policy = tokens.take('MASK') ? maskOf(tokens, loading) : conditionOf(tokens, loading.limits);
  const { permissions } = namedRole(tokens, loading, 'TO');
  const given = (right: string): true | undefined => rights.includes(right) || undefined;
  if (resource) permissions.push({ resource, text, at, read: given('SELECT'), execute: given('EXECUTE'), ...policy });
}

/** It takes back a GRANT on the same resource. Where there was none, it denies what a wider one gives. */
function revoke(tokens: Tokens, loading: Loading): void {
  const { text, at } = tokens;
  if (tokens.take('ALL', 'PRIVILEGES')) return void (namedRole(tokens, loading, 'FROM').grantAll = false);
  const { rights, resource } = rightsOn(tokens);
  if (tokens.sees('CONDITION') || tokens.sees('MASK')) throw tokens.unsupported('REVOKE of a condition or a mask');
  const { permissions } = namedRole(tokens, loading, 'FROM');
  if (!resource) return;
  const revoked = [rights.includes('SELECT') && 'read', rights.includes('EXECUTE') && 'execute'] as const;
  for (const right of revoked.filter((each) => each !== false)) {
    const isGrant = (each: Permission): boolean => sameName(each.resource, resource) && each[right] === true;
    const kept = permissions.map((each) => (isGrant(each) ? { ...each, [right]: undefined } : each));
    if (!permissions.some(isGrant)) kept.push({ resource, text, at, [right]: false });
    permissions.splice(0, permissions.length, ...kept);
  }
}

function createPolicy(tokens: Tokens, loading: Loading): void {
  const { text, at } = tokens;
  tokens.anyName();
  tokens.expect('ON');
  tokens.take('PROCEDURE');
  const resource = tokens.dottedName().join('.');
  const operations = tokens.take('FOR') ? tokens.list(() => tokens.expectAny('ALL', ...RIGHTS)) : ['ALL'];
  const { permissions } = namedRole(tokens, loading, 'TO');
  tokens.expect('USING');
  const condition = tokens.parenthesized(() => parseExpression(tokens));
  if (operations.includes('ALL') || operations.includes('SELECT')) permissions.push({ resource, text, at, condition });
}

/** By their first words. */
export const ROLE_STATEMENTS: Readonly<Record<string, (tokens: Tokens, loading: Loading) => void>> = {
  'CREATE ROLE': createRole,
  'CREATE POLICY': createPolicy,
  GRANT: grant,
  REVOKE: revoke,
};
