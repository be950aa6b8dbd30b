// Every row filter and mask is either enforced or a fault of the file. None is passed over.
import { suggestion } from '../core/nearest.js';
import { sameName, type DeclaredColumn, type SchemaObject, type View } from '../sql/schema.js';
import { faultIn, type Findings } from './findings.js';
import type { Vdb } from './load.js';
import type { Permission } from './model.js';
import { policiesOf } from './roles.js';

const qualified = ({ schema, name }: SchemaObject): string => `${schema}.${name}`;

const isWithin = (resource: string, owner: string): boolean =>
  `${resource}.`.toUpperCase().startsWith(`${owner}.`.toUpperCase());

/** The resources that a permission can name. One that ends in a dot stands for whatever is below it. */
function resourcesOf(vdb: Vdb, columnsOf: (view: View) => readonly DeclaredColumn[] | undefined): string[] {
  const views = vdb.tables.filter((table) => table.kind === 'view');
  return [
    ...vdb.models.map(({ name }) => name),
    ...[...vdb.tables, ...vdb.procedures, ...vdb.virtualFunctions].map(qualified),
    ...views.flatMap((view) => (columnsOf(view) ?? [{ name: '' }]).map(({ name }) => `${qualified(view)}.${name}`)),
  ];
}

function checkPermission(vdb: Vdb, permission: Permission, resources: readonly string[], findings: Findings): void {
  const { resource, condition, mask, read, text, at } = permission;
  const fault = faultIn(text, at);
  const isAbsent = vdb.absent.some(({ schema, name }) => isWithin(resource, name ? `${schema}.${name}` : schema));
  if (isAbsent) return;
  const hint = suggestion(resource, resources);
  if (condition || mask) {
    const policies = vdb.tables.filter(({ kind }) => kind === 'view').map((view) => policiesOf(view, [permission]));
    if (policies.some(({ filters, masks }) => filters.length + masks.length > 0)) return;
    const what = mask ? 'A mask is enforced only on a column of a view' : 'A row filter is enforced only on a view';
    const isKnown = resources.some((known) => sameName(known, resource));
    return findings.fail(fault(`${what}, and ${resource} is not one.${isKnown ? '' : hint}`, 'unsupported'));
  }
  const covers = (known: string): boolean =>
    known.endsWith('.') ? isWithin(resource, known.slice(0, -1)) : sameName(known, resource);
  if (resources.some(covers) || /^(?:sys|sysadmin|pg_catalog|javascript|teiid_script)\b/i.test(resource)) return;
  const others = [...vdb.tables, ...vdb.procedures].filter(({ kind }) => kind !== 'view');
  const whole = others.find((each) => isWithin(resource, qualified(each)));
  if (!whole) findings.warn('unknown_resource', fault(`A permission names ${resource}, which is not defined.${hint}`));
  else if (read === false)
    findings.fail(fault(`Only a view's columns can be denied one by one, not those of ${whole.name}.`, 'unsupported'));
}

/** `columnsOf` gives nothing for a view whose columns are known only when it is used. */
export function checkRoles(
  vdb: Vdb,
  columnsOf: (view: View) => readonly DeclaredColumn[] | undefined,
  findings: Findings,
): void {
  const resources = vdb.roles.length > 0 ? resourcesOf(vdb, columnsOf) : [];
  for (const { permissions } of vdb.roles)
    for (const each of permissions) checkPermission(vdb, each, resources, findings);
}
