// `regclass` and its like: an object's number, which is written and shown as its name.
import { quoted } from '../../../core/errors.js';
import { sameName } from '../../../sql/schema.js';
import { PgError } from '../errors.js';
import { tokensOf, valueOf } from '../scanner.js';
import { findTypeCalled, PG_TYPES } from '../types.js';
import { CLASS_OIDS, OWN_SCHEMAS, ROUTINES, USER_OID, type Catalog } from './contents.js';
import { RELATIONS } from './relations.js';

interface Named {
  readonly oid: number;
  /** As it is shown. */
  readonly title: string;
  readonly name: string;
  readonly schema?: string;
}

export const quoteName = (name: string): string =>
  /^[a-z_][a-z\d_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;

const named = (oid: number, name: string, schema?: string): Named => ({
  oid,
  title: quoteName(name),
  name,
  schema,
});

const OWN_CLASSES = RELATIONS.map(({ schema, name }, index) =>
  named(CLASS_OIDS[name as keyof typeof CLASS_OIDS] ?? 12_000 + index, name, schema),
);

const routines = (): Named[] => ROUTINES.map(({ oid, name }) => named(oid, name, 'pg_catalog'));

const OBJECTS = {
  regclass: ({ tables }) => [...tables.map(({ oid, name, schema }) => named(oid, name, schema.name)), ...OWN_CLASSES],
  regnamespace: ({ schemas }) => [...OWN_SCHEMAS, ...schemas].map(({ oid, name }) => named(oid, name)),
  regproc: routines,
  regprocedure: routines,
  regrole: ({ identity }) => [named(USER_OID, identity.user)],
  regtype: () =>
    PG_TYPES.map(({ oid, name, title }) => ({
      oid,
      title,
      name,
      schema: 'pg_catalog',
    })),
} satisfies Record<string, (catalog: Catalog) => Named[]>;

export type ObjectKind = keyof typeof OBJECTS;

export const OBJECT_KINDS = Object.keys(OBJECTS) as ObjectKind[];

/** Looks objects up both ways. A name matches in any letter case, as it does in a query. */
export class ObjectNames {
  readonly #objects = new Map<ObjectKind, Map<number, Named>>();

  constructor(private readonly catalog: Catalog) {}

  find(kind: ObjectKind, text: string): number | undefined {
    if (/^\d+$/.test(text)) return Number(text);
    const words = [...tokensOf(text)].map((token) => (token.text === '.' ? '\0' : valueOf(token)));
    const [name = '', schema] = words.join(' ').replaceAll(' [ ]', '[]').split(' \0 ').reverse();
    if (kind === 'regtype') return findTypeCalled(name)?.oid;
    const isIt = (each: Named): boolean =>
      sameName(each.name, name) && (schema === undefined || sameName(each.schema ?? '', schema));
    return [...this.#of(kind).values()].find(isIt)?.oid;
  }

  oidOf(kind: ObjectKind, text: string): number {
    const oid = this.find(kind, text);
    if (oid !== undefined) return oid;
    throw new PgError(kind === 'regclass' ? '42P01' : '42704', 'unknown_name', `There is no ${quoted(text)}.`);
  }

  nameOf(kind: ObjectKind, oid: number): string {
    return this.#of(kind).get(oid)?.title ?? (oid === 0 ? '-' : String(oid));
  }

  #of(kind: ObjectKind): Map<number, Named> {
    const objects = this.#objects.get(kind) ?? new Map(OBJECTS[kind](this.catalog).map((each) => [each.oid, each]));
    this.#objects.set(kind, objects);
    return objects;
  }
}
