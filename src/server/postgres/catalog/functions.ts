// The functions that a query of the catalog may call.
import { sameName } from '../../../sql/schema.js';
import { PgError } from '../errors.js';
import { versionText } from '../session/settings.js';
import type { Assignment } from '../statement.js';
import { findType } from '../types.js';
import { VIEW_DEFINITION, type Catalog } from './contents.js';
import { quoteName, type ObjectKind, type ObjectNames } from './object-names.js';
import type { TableEntry } from './snapshot.js';

/** Those that DuckDB computes as PostgreSQL does. */
export const NATIVE_FUNCTIONS = new Set(
  `abs array_agg array_append array_cat array_length array_position array_to_string ascii avg bool_and bool_or ceil char_length
  chr concat concat_ws count count_star floor generate_series generate_subscripts greatest least left length like_escape
  list_value lower lpad ltrim max min mod not_like_escape now nullif position regexp_replace regexp_split_to_array repeat
  replace right round row rpad rtrim split_part starts_with string_agg string_to_array strpos substr substring sum to_json
  translate trim unnest upper`.split(/\s+/),
);

/** Those that it has under another name. */
export const RENAMED_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['btrim', 'trim'],
  ['cardinality', 'len'],
  ['every', 'bool_and'],
  ['json_agg', 'json_group_array'],
  ['json_build_object', 'json_object'],
  ['row_to_json', 'to_json'],
]);

/** Those that are written in its SQL: their parameters, and their value. */
export const MACROS: ReadonlyMap<string, string> = new Map([
  ['array_lower', '(items, dimension) AS CASE WHEN len(items) > 0 THEN 1 END'],
  ['array_upper', '(items, dimension) AS CAST(nullif(len(items), 0) AS INTEGER)'],
  ['array_remove', '(items, item) AS list_filter(items, lambda each: each IS DISTINCT FROM item)'],
  ['_pg_expandarray', "(items) AS unnest(list_transform(items, lambda item, n: {'x': item, 'n': n}))"],
  ['is_among', '(item, items) AS list_contains(cast_to_type(items, [item]), item)'],
  ['current_date', '() AS today()'],
  ['current_timestamp', '() AS now()'],
  ['localtimestamp', '() AS CAST(now() AS TIMESTAMP)'],
  ['series', '(low, high) AS unnest(generate_series(low, high))'],
  ['matches', "(text, pattern) AS regexp_matches(text, pattern, 'i')"],
  ['mismatches', "(text, pattern) AS NOT regexp_matches(text, pattern, 'i')"],
  ['pg_partition_ancestors', '(oid) AS TABLE SELECT CAST(NULL AS UINTEGER) AS relid WHERE false'],
  ['pg_get_keywords', "() AS TABLE SELECT 'exec' AS word, 'R' AS catcode, 'reserved' AS catdesc"],
  ['pg_options_to_table', "(options) AS TABLE SELECT '' AS option_name, '' AS option_value WHERE false"],
]);

export interface Context {
  readonly catalog: Catalog;
  readonly names: ObjectNames;
  /** `set_config` adds to them. */
  readonly assignments: Assignment[];
}

type Scalar = string | number | boolean | null;

export interface CatalogFunction {
  readonly returns: 'text' | '_text' | 'bool' | 'int4' | 'int8' | 'oid';
  /** A null first argument gives null, without a call. */
  compute(context: Context, ...args: Scalar[]): Scalar | readonly string[] | undefined;
}

const returning =
  (returns: CatalogFunction['returns']) =>
  (compute: CatalogFunction['compute']): CatalogFunction => ({ returns, compute });

const text = returning('text');
const bool = returning('bool');
const int4 = returning('int4');
const oid = returning('oid');

const all = (names: string, each: CatalogFunction): Record<string, CatalogFunction> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, each]));

const tableOf = ({ catalog }: Context, key: Scalar = null): TableEntry | undefined =>
  catalog.tables.find((table) => table.oid === Number(key));

const settingOf = ({ catalog }: Context, name: Scalar = null): string | undefined =>
  catalog.identity.settings.find(([own]) => sameName(own, String(name)))?.[1];

/** A name is looked for in every schema. First come those of `search_path`, and then those that have views. */
function searchPath(context: Context): string[] {
  const { tables } = context.catalog;
  const own = tables.filter(({ isSystem }) => !isSystem).toSorted((a, b) => Number(b.isView) - Number(a.isView));
  const names = own.map(({ schema }) => schema.name);
  const wanted = (settingOf(context, 'search_path') ?? '').split(',').map((name) => name.trim().replaceAll('"', ''));
  return [...new Set([...wanted.flatMap((name) => names.find((each) => sameName(each, name)) ?? []), ...names])];
}

function currentSetting(context: Context, name: Scalar = null, mayBeMissing: Scalar = false): string | undefined {
  const value = settingOf(context, name);
  if (value !== undefined || mayBeMissing) return value;
  throw new PgError('42704', 'unknown_name', `There is no setting ${String(name)}.`);
}

const quoteText = (value: Scalar = null): string =>
  value === null ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`;

function formatted(pattern: string, values: Scalar[]): string {
  return pattern.replace(/%([%sIL])/g, (_, letter: string) => {
    if (letter === '%') return letter;
    const value = values.shift();
    if (letter === 'L') return quoteText(value);
    return letter === 'I' ? quoteName(String(value)) : String(value ?? '');
  });
}

const lookUp = (kind: ObjectKind): CatalogFunction => oid(({ names }, name) => names.find(kind, String(name)));

/** The last argument names the rights. Nobody has any but to read. */
const mayRead = bool((_, ...args) => /\b(?:select|usage|connect|execute)\b(?! with)/i.test(String(args.at(-1))));

export const FUNCTIONS: ReadonlyMap<string, CatalogFunction> = new Map(
  Object.entries({
    version: text(versionText),
    ...all(
      'current_database current_catalog',
      text(({ catalog }) => catalog.identity.database),
    ),
    ...all(
      'current_user current_role session_user user pg_get_userbyid',
      text(({ catalog }) => catalog.identity.user),
    ),
    current_schema: text((context) => searchPath(context)[0]),
    current_schemas: returning('_text')((context, hasOwn) => [
      ...(hasOwn ? ['pg_catalog'] : []),
      ...searchPath(context),
    ]),
    current_setting: text(currentSetting),
    set_config: text(({ assignments }, name, value, isLocal) => {
      assignments.push({ name: String(name), value: String(value ?? ''), isLocal: isLocal === true });
      return value;
    }),
    pg_backend_pid: int4(({ catalog }) => catalog.identity.processId),
    ...all(
      'pg_encoding_to_char pg_client_encoding getdatabaseencoding',
      text(() => 'UTF8'),
    ),

    oid_of: oid(({ names }, key, kind) => names.oidOf(kind as ObjectKind, String(key))),
    name_of: text(({ names }, key, kind) => names.nameOf(kind as ObjectKind, Number(key))),
    to_regclass: lookUp('regclass'),
    to_regnamespace: lookUp('regnamespace'),
    to_regproc: lookUp('regproc'),
    to_regtype: lookUp('regtype'),
    format_type: text((_, key) => findType(Number(key))?.title ?? '???'),
    quote_ident: text((_, name) => quoteName(String(name))),
    quote_literal: text((_, value) => quoteText(value)),
    format: text((_, pattern, ...values) => formatted(String(pattern), values)),

    obj_description: text((context, key) => {
      const schema = context.catalog.schemas.find((each) => each.oid === Number(key));
      return (tableOf(context, key) ?? schema)?.description;
    }),
    col_description: text(
      (context, key, position) => tableOf(context, key)?.columns[Number(position) - 1]?.description,
    ),
    pg_get_viewdef: text(() => VIEW_DEFINITION),
    pg_table_is_visible: bool((context, key) => tableOf(context, key)?.isSystem === false),
    ...all(
      'pg_type_is_visible pg_function_is_visible pg_collation_is_visible pg_operator_is_visible',
      bool(() => true),
    ),
    ...all(
      'pg_opclass_is_visible pg_statistics_obj_is_visible pg_has_role',
      bool(() => true),
    ),
    ...all('has_table_privilege has_column_privilege has_any_column_privilege has_schema_privilege', mayRead),
    ...all('has_database_privilege has_function_privilege has_sequence_privilege has_tablespace_privilege', mayRead),
    ...all(
      'pg_is_in_recovery pg_is_other_temp_schema pg_relation_is_publishable',
      bool(() => false),
    ),
    pg_my_temp_schema: oid(() => 0),
    ...all(
      'pg_relation_is_updatable pg_stat_get_numscans pg_stat_get_live_tuples',
      int4(() => 0),
    ),
    ...all(
      'inet_server_port inet_client_port',
      int4(() => null),
    ),
    ...all(
      'pg_relation_size pg_table_size pg_total_relation_size pg_indexes_size',
      returning('int8')(() => null),
    ),
    ...all(
      'pg_database_size pg_tablespace_size',
      returning('int8')(() => null),
    ),
    ...all(
      `inet_server_addr inet_client_addr pg_advisory_unlock_all pg_get_constraintdef pg_get_expr pg_get_function_arguments
      pg_get_function_identity_arguments pg_get_function_result pg_get_function_sqlbody pg_get_functiondef pg_get_indexdef
      pg_get_partkeydef pg_get_ruledef pg_get_serial_sequence pg_get_statisticsobjdef_columns pg_get_triggerdef
      pg_size_pretty pg_tablespace_location shobj_description`,
      text(() => null),
    ),
  }),
);
