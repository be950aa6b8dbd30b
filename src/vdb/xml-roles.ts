// <data-role>.
import { SqlText } from '../sql/text.js';
import { parsePolicyExpressions } from './ddl-roles.js';
import { allowOnly, childrenOf, readEach, requiredAttribute, type Element, type Loading } from './elements.js';
import type { DataRole, Permission } from './model.js';
import { booleanOf } from './properties.js';

const RIGHTS = ['create', 'read', 'update', 'delete', 'execute', 'alter', 'language'].map((right) => `allow-${right}`);

function rightOf(permission: Element, name: string): boolean | undefined {
  const [element] = childrenOf(permission, name);
  return element && booleanOf({ name, value: element.text.trim(), fault: element.fault }, false);
}

function flagOf({ attributes, fault }: Element, name: string): boolean {
  const value = attributes[name];
  return value !== undefined && booleanOf({ name, value, fault }, false);
}

function readPermission(loading: Loading, element: Element): Permission {
  allowOnly(loading, element, { children: ['resource-name', 'resource-type', 'condition', 'mask', ...RIGHTS] });
  const resource = childrenOf(element, 'resource-name')[0]?.text.trim().replaceAll('"', '');
  if (!resource) throw element.fault('<permission> needs a <resource-name>.');
  const [condition, secondCondition] = childrenOf(element, 'condition');
  const [mask, secondMask] = childrenOf(element, 'mask');
  const second = secondCondition ?? secondMask;
  if (second) throw second.fault(`A <permission> has one <${second.name}>.`);
  const order = Number(mask?.attributes.order ?? 0);
  if (!Number.isInteger(order)) throw element.fault("A mask's order must be a whole number.");
  // The two expressions share one text, which errors point into.
  const first = condition ?? mask;
  const place = { name: loading.file, line: first?.textLine ?? element.line };
  const text = new SqlText([condition?.text, mask?.text].filter((part) => part !== undefined).join(';\n'), place);
  const expressions = parsePolicyExpressions(text, loading.limits, [condition, mask].filter(Boolean).length);
  return {
    resource,
    read: rightOf(element, 'allow-read'),
    execute: rightOf(element, 'allow-execute'),
    condition: condition && expressions[0],
    mask: mask && expressions.at(-1),
    order,
    text,
    at: 0,
  };
}

export function readDataRole(loading: Loading, element: Element): DataRole {
  allowOnly(loading, element, {
    attributes: ['name', 'any-authenticated', 'grant-all', 'allow-create-temporary-tables'],
    children: ['description', 'permission', 'mapped-role-name'],
  });
  return {
    name: requiredAttribute(element, 'name'),
    anyAuthenticated: flagOf(element, 'any-authenticated'),
    grantAll: flagOf(element, 'grant-all'),
    mappedRoles: childrenOf(element, 'mapped-role-name').map(({ text }) => text.trim()),
    permissions: readEach(loading, element, 'permission', (permission) => readPermission(loading, permission)),
    fault: element.fault,
  };
}
