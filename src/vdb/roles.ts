// Data roles: what is left of a VDB for one caller.
import type { Caller } from '../core/caller.js';
import {
  sameName,
  type Policy,
  type ProcedureDefinition,
  type Restriction,
  type SchemaObject,
  type View,
} from '../sql/schema.js';
import type { Vdb } from './load.js';
import type { DataRole, Permission } from './model.js';

type Right = 'read' | 'execute';

/** They are the store's roles, which no data role can give by its name. */
const STORE_ROLES = ['read', 'write'];

export const rolesHeld = (roles: readonly DataRole[], caller: Caller): DataRole[] =>
  roles.filter((role) => role.anyAuthenticated || role.mappedRoles.some((name) => caller.roles.includes(name)));

/** The caller, for whom HASROLE also finds these data roles. */
export function withRoles(caller: Caller, held: readonly DataRole[]): Caller {
  const names = held.map(({ name }) => name).filter((name) => !STORE_ROLES.includes(name));
  return { ...caller, roles: [...caller.roles, ...names] };
}

/** The nearest permission decides. Whoever may read a procedure may call it, unless its permission says otherwise. */
function allows({ grantAll, permissions }: DataRole, right: Right, path: readonly string[]): boolean {
  if (grantAll) return true;
  for (let length = path.length; length > 0; length--) {
    const own = permissions.filter(({ resource }) => sameName(resource, path.slice(0, length).join('.')));
    const said = (wanted: Right): boolean | undefined => own.findLast((each) => each[wanted] !== undefined)?.[wanted];
    const verdict = said(right) ?? said('read');
    if (verdict !== undefined) return verdict;
  }
  return false;
}

function denial(held: readonly DataRole[], right: Right, path: readonly string[]): string | undefined {
  if (held.some((role) => allows(role, right, path))) return undefined;
  const theirs = held.length > 0 ? `Those are ${held.map(({ name }) => name).join(', ')}.` : 'The caller has none.';
  return `The caller's data roles do not allow them to ${right} ${path.join('.')}. ${theirs}`;
}

/** The row filters and masks that some permissions put on a view. */
export function policiesOf(view: SchemaObject, permissions: readonly Permission[]): Omit<Restriction, 'denial'> {
  const { schema, name } = view;
  const own = `${schema}.${name}`;
  const filters: Policy[] = [];
  const masks: Policy[] = [];
  for (const { resource, condition, mask, text, at } of permissions.toSorted(
    (a, b) => (b.order ?? 0) - (a.order ?? 0),
  )) {
    const policy = { schema, name, text, at, condition };
    const isColumn = sameName(resource.slice(0, own.length + 1), `${own}.`);
    if (mask && isColumn) masks.push({ ...policy, mask: { column: resource.slice(own.length + 1), value: mask } });
    else if (condition && !mask && sameName(resource, own)) filters.push(policy);
  }
  return { filters, masks };
}

function restrictionOf(view: View, held: readonly DataRole[]): Restriction | undefined {
  const permissions = held.flatMap((role) => role.permissions);
  const { filters, masks } = policiesOf(view, permissions);
  const start = `${view.schema}.${view.name}.`.toUpperCase();
  const deniesColumns = permissions.some(
    ({ resource, read }) => read === false && resource.toUpperCase().startsWith(start),
  );
  if (filters.length + masks.length === 0 && !deniesColumns) return undefined;
  return { filters, masks, denial: (column) => denial(held, 'read', [view.schema, view.name, column]) };
}

/** The VDB as a caller with these data roles may use it. */
export function restrictVdb(vdb: Vdb, held: readonly DataRole[]): Vdb {
  const judged = <Item extends SchemaObject>(item: Item, right: Right): Item => ({
    ...item,
    denied: denial(held, right, [item.schema, item.name]),
  });
  const typeOf = (schema: string): string | undefined => vdb.sources.find(({ name }) => name === schema)?.type;
  // An Excel model reads through S3's procedures, but a right to its tables is no right to the whole bucket.
  const procedure = (each: ProcedureDefinition): ProcedureDefinition =>
    each.kind === 'source' && typeOf(each.schema) === 'excel'
      ? { ...each, denied: `Under data roles, the Excel model ${each.schema} has only its tables.` }
      : judged(each, 'execute');
  const procedures = vdb.procedures.map(procedure);

  function storeDenial(name: string, source: string | undefined): string | undefined {
    const schema = source ?? vdb.sources.find(({ type }, index) => index === 0 && type === 'amazon-s3')?.name ?? '';
    const found = procedures.find((each) => sameName(each.schema, schema) && each.name === name);
    return found ? found.denied : `Under data roles, ${name} is allowed only on a model whose translator is amazon-s3.`;
  }

  return {
    ...vdb,
    tables: vdb.tables.map((table) => ({
      ...judged(table, 'read'),
      ...(table.kind === 'view' && { restriction: restrictionOf(table, held) }),
    })),
    procedures,
    virtualFunctions: vdb.virtualFunctions.map((each) => judged(each, 'execute')),
    storeDenial,
  };
}
