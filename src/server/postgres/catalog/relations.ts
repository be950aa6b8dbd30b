// The columns of the catalog's tables, as PostgreSQL 15 names them. A column is text unless its type follows a colon.

const PG_CATALOG = {
  pg_aggregate: `aggfnoid:regproc aggkind:char aggnumdirectargs:int2 aggtransfn:regproc aggfinalfn:regproc
    aggcombinefn:regproc aggserialfn:regproc aggdeserialfn:regproc aggmtransfn:regproc
    aggminvtransfn:regproc aggmfinalfn:regproc aggfinalextra:bool aggmfinalextra:bool
    aggfinalmodify:char aggmfinalmodify:char aggsortop:oid aggtranstype:oid aggtransspace:int4
    aggmtranstype:oid aggmtransspace:int4 agginitval aggminitval`,
  pg_am: `oid:oid amname amhandler:regproc amtype:char`,
  pg_attrdef: `oid:oid adrelid:oid adnum:int2 adbin`,
  pg_attribute: `attrelid:oid attname atttypid:oid attstattarget:int4 attlen:int2 attnum:int2 attndims:int4
    attcacheoff:int4 atttypmod:int4 attbyval:bool attalign:char attstorage:char attcompression:char
    attnotnull:bool atthasdef:bool atthasmissing:bool attidentity:char attgenerated:char
    attisdropped:bool attislocal:bool attinhcount:int4 attcollation:oid attacl:_text
    attoptions:_text attfdwoptions:_text attmissingval`,
  pg_auth_members: `roleid:oid member:oid grantor:oid admin_option:bool`,
  pg_cast: `oid:oid castsource:oid casttarget:oid castfunc:oid castcontext:char castmethod:char`,
  pg_class: `oid:oid relname relnamespace:oid reltype:oid reloftype:oid relowner:oid relam:oid
    relfilenode:oid reltablespace:oid relpages:int4 reltuples:float4 relallvisible:int4
    reltoastrelid:oid relhasindex:bool relisshared:bool relpersistence:char relkind:char
    relnatts:int2 relchecks:int2 relhasrules:bool relhastriggers:bool relhassubclass:bool
    relrowsecurity:bool relforcerowsecurity:bool relispopulated:bool relreplident:char
    relispartition:bool relrewrite:oid relfrozenxid:oid relminmxid:oid relacl:_text reloptions:_text
    relpartbound`,
  pg_collation: `oid:oid collname collnamespace:oid collowner:oid collprovider:char collisdeterministic:bool
    collencoding:int4 collcollate collctype colliculocale collversion`,
  pg_constraint: `oid:oid conname connamespace:oid contype:char condeferrable:bool condeferred:bool
    convalidated:bool conrelid:oid contypid:oid conindid:oid conparentid:oid confrelid:oid
    confupdtype:char confdeltype:char confmatchtype:char conislocal:bool coninhcount:int4
    connoinherit:bool conkey:_int2 confkey:_int2 conpfeqop:_oid conppeqop:_oid conffeqop:_oid
    confdelsetcols:_int2 conexclop:_oid conbin`,
  pg_database: `oid:oid datname datdba:oid encoding:int4 datlocprovider:char datistemplate:bool
    datallowconn:bool datconnlimit:int4 datfrozenxid:oid datminmxid:oid dattablespace:oid datcollate
    datctype daticulocale datcollversion datacl:_text`,
  pg_db_role_setting: `setdatabase:oid setrole:oid setconfig:_text`,
  pg_default_acl: `oid:oid defaclrole:oid defaclnamespace:oid defaclobjtype:char defaclacl:_text`,
  pg_depend: `classid:oid objid:oid objsubid:int4 refclassid:oid refobjid:oid refobjsubid:int4 deptype:char`,
  pg_description: `objoid:oid classoid:oid objsubid:int4 description`,
  pg_enum: `oid:oid enumtypid:oid enumsortorder:float4 enumlabel`,
  pg_event_trigger: `oid:oid evtname evtevent evtowner:oid evtfoid:oid evtenabled:char evttags:_text`,
  pg_extension: `oid:oid extname extowner:oid extnamespace:oid extrelocatable:bool extversion extconfig:_oid
    extcondition:_text`,
  pg_foreign_data_wrapper: `oid:oid fdwname fdwowner:oid fdwhandler:oid fdwvalidator:oid fdwacl:_text fdwoptions:_text`,
  pg_foreign_server: `oid:oid srvname srvowner:oid srvfdw:oid srvtype srvversion srvacl:_text srvoptions:_text`,
  pg_foreign_table: `ftrelid:oid ftserver:oid ftoptions:_text`,
  pg_index: `indexrelid:oid indrelid:oid indnatts:int2 indnkeyatts:int2 indisunique:bool
    indnullsnotdistinct:bool indisprimary:bool indisexclusion:bool indimmediate:bool
    indisclustered:bool indisvalid:bool indcheckxmin:bool indisready:bool indislive:bool
    indisreplident:bool indkey:_int2 indcollation:_oid indclass:_oid indoption:_int2 indexprs
    indpred`,
  pg_indexes: `schemaname tablename indexname tablespace indexdef`,
  pg_inherits: `inhrelid:oid inhparent:oid inhseqno:int4 inhdetachpending:bool`,
  pg_language: `oid:oid lanname lanowner:oid lanispl:bool lanpltrusted:bool lanplcallfoid:oid laninline:oid
    lanvalidator:oid lanacl:_text`,
  pg_matviews: `schemaname matviewname matviewowner tablespace hasindexes:bool ispopulated:bool definition`,
  pg_namespace: `oid:oid nspname nspowner:oid nspacl:_text`,
  pg_opclass: `oid:oid opcmethod:oid opcname opcnamespace:oid opcowner:oid opcfamily:oid opcintype:oid
    opcdefault:bool opckeytype:oid`,
  pg_operator: `oid:oid oprname oprnamespace:oid oprowner:oid oprkind:char oprcanmerge:bool oprcanhash:bool
    oprleft:oid oprright:oid oprresult:oid oprcom:oid oprnegate:oid oprcode:regproc oprrest:regproc
    oprjoin:regproc`,
  pg_partitioned_table: `partrelid:oid partstrat:char partnatts:int2 partdefid:oid partattrs:_int2 partclass:_oid
    partcollation:_oid partexprs`,
  pg_policy: `oid:oid polname polrelid:oid polcmd:char polpermissive:bool polroles:_oid polqual polwithcheck`,
  pg_proc: `oid:oid proname pronamespace:oid proowner:oid prolang:oid procost:float4 prorows:float4
    provariadic:oid prosupport:regproc prokind:char prosecdef:bool proleakproof:bool
    proisstrict:bool proretset:bool provolatile:char proparallel:char pronargs:int2
    pronargdefaults:int2 prorettype:oid proargtypes:_oid proallargtypes:_oid proargmodes:_text
    proargnames:_text proargdefaults protrftypes:_oid prosrc probin prosqlbody proconfig:_text
    proacl:_text`,
  pg_publication: `oid:oid pubname pubowner:oid puballtables:bool pubinsert:bool pubupdate:bool pubdelete:bool
    pubtruncate:bool pubviaroot:bool`,
  pg_publication_namespace: `oid:oid pnpubid:oid pnnspid:oid`,
  pg_publication_rel: `oid:oid prpubid:oid prrelid:oid prqual prattrs:_int2`,
  pg_range: `rngtypid:oid rngsubtype:oid rngmultitypid:oid rngcollation:oid rngsubopc:oid
    rngcanonical:regproc rngsubdiff:regproc`,
  pg_rewrite: `oid:oid rulename ev_class:oid ev_type:char ev_enabled:char is_instead:bool ev_qual ev_action`,
  pg_roles: `rolname rolsuper:bool rolinherit:bool rolcreaterole:bool rolcreatedb:bool rolcanlogin:bool
    rolreplication:bool rolconnlimit:int4 rolpassword rolvaliduntil:timestamptz rolbypassrls:bool
    rolconfig:_text oid:oid`,
  pg_sequence: `seqrelid:oid seqtypid:oid seqstart:int8 seqincrement:int8 seqmax:int8 seqmin:int8 seqcache:int8
    seqcycle:bool`,
  pg_settings: `name setting unit category short_desc extra_desc context vartype source min_val max_val
    enumvals:_text boot_val reset_val sourcefile sourceline:int4 pending_restart:bool`,
  pg_shdescription: `objoid:oid classoid:oid description`,
  pg_stat_user_tables: `relid:oid schemaname relname seq_scan:int8 seq_tup_read:int8 idx_scan:int8 idx_tup_fetch:int8
    n_tup_ins:int8 n_tup_upd:int8 n_tup_del:int8 n_tup_hot_upd:int8 n_live_tup:int8 n_dead_tup:int8
    n_mod_since_analyze:int8 n_ins_since_vacuum:int8 last_vacuum:timestamptz
    last_autovacuum:timestamptz last_analyze:timestamptz last_autoanalyze:timestamptz
    vacuum_count:int8 autovacuum_count:int8 analyze_count:int8 autoanalyze_count:int8`,
  pg_statistic_ext: `oid:oid stxrelid:oid stxname stxnamespace:oid stxowner:oid stxstattarget:int4 stxkeys:_int2
    stxkind:_text stxexprs`,
  pg_tables: `schemaname tablename tableowner tablespace hasindexes:bool hasrules:bool hastriggers:bool
    rowsecurity:bool`,
  pg_tablespace: `oid:oid spcname spcowner:oid spcacl:_text spcoptions:_text`,
  pg_timezone_names: `name abbrev utc_offset is_dst:bool`,
  pg_trigger: `oid:oid tgrelid:oid tgparentid:oid tgname tgfoid:oid tgtype:int2 tgenabled:char
    tgisinternal:bool tgconstrrelid:oid tgconstrindid:oid tgconstraint:oid tgdeferrable:bool
    tginitdeferred:bool tgnargs:int2 tgattr:_int2 tgargs tgqual tgoldtable tgnewtable`,
  pg_type: `oid:oid typname typnamespace:oid typowner:oid typlen:int2 typbyval:bool typtype:char
    typcategory:char typispreferred:bool typisdefined:bool typdelim:char typrelid:oid
    typsubscript:regproc typelem:oid typarray:oid typinput:regproc typoutput:regproc
    typreceive:regproc typsend:regproc typmodin:regproc typmodout:regproc typanalyze:regproc
    typalign:char typstorage:char typnotnull:bool typbasetype:oid typtypmod:int4 typndims:int4
    typcollation:oid typdefaultbin typdefault typacl:_text`,
  pg_user: `usename usesysid:oid usecreatedb:bool usesuper:bool userepl:bool usebypassrls:bool passwd
    valuntil:timestamptz useconfig:_text`,
  pg_views: `schemaname viewname viewowner definition`,
};

const INFORMATION_SCHEMA = {
  character_sets: `character_set_catalog character_set_schema character_set_name character_repertoire form_of_use
    default_collate_catalog default_collate_schema default_collate_name`,
  check_constraints: `constraint_catalog constraint_schema constraint_name check_clause`,
  columns: `table_catalog table_schema table_name column_name ordinal_position:int4 column_default
    is_nullable data_type character_maximum_length:int4 character_octet_length:int4
    numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4
    interval_type interval_precision:int4 character_set_catalog character_set_schema
    character_set_name collation_catalog collation_schema collation_name domain_catalog
    domain_schema domain_name udt_catalog udt_schema udt_name scope_catalog scope_schema scope_name
    maximum_cardinality:int4 dtd_identifier is_self_referencing is_identity identity_generation
    identity_start identity_increment identity_maximum identity_minimum identity_cycle is_generated
    generation_expression is_updatable`,
  constraint_column_usage: `table_catalog table_schema table_name column_name constraint_catalog constraint_schema
    constraint_name`,
  key_column_usage: `constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name
    column_name ordinal_position:int4 position_in_unique_constraint:int4`,
  referential_constraints: `constraint_catalog constraint_schema constraint_name unique_constraint_catalog
    unique_constraint_schema unique_constraint_name match_option update_rule delete_rule`,
  schemata: `catalog_name schema_name schema_owner default_character_set_catalog default_character_set_schema
    default_character_set_name sql_path`,
  sequences: `sequence_catalog sequence_schema sequence_name data_type numeric_precision:int4
    numeric_precision_radix:int4 numeric_scale:int4 start_value minimum_value maximum_value
    increment cycle_option`,
  table_constraints: `constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name
    constraint_type is_deferrable initially_deferred enforced nulls_distinct`,
  table_privileges: `grantor grantee table_catalog table_schema table_name privilege_type is_grantable with_hierarchy`,
  tables: `table_catalog table_schema table_name table_type self_referencing_column_name
    reference_generation user_defined_type_catalog user_defined_type_schema user_defined_type_name
    is_insertable_into is_typed commit_action`,
  views: `table_catalog table_schema table_name view_definition check_option is_updatable
    is_insertable_into is_trigger_updatable is_trigger_deletable is_trigger_insertable_into`,
  routines: `specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name
    routine_type data_type routine_body routine_definition external_language`,
};

export interface Relation {
  readonly schema: 'pg_catalog' | 'information_schema';
  readonly name: string;
  /** A type is one of `PG_TYPES`, or `regproc`: the OID of a function, which is shown as its name. */
  readonly columns: readonly { readonly name: string; readonly type: string }[];
}

function relationsOf(schema: Relation['schema'], tables: Readonly<Record<string, string>>): Relation[] {
  return Object.entries(tables).map(([name, text]) => {
    const columns = text.split(/\s+/).map((column) => {
      const [name = '', type = 'text'] = column.split(':');
      return { name, type };
    });
    return { schema, name, columns };
  });
}

export const RELATIONS: readonly Relation[] = [
  ...relationsOf('pg_catalog', PG_CATALOG),
  ...relationsOf('information_schema', INFORMATION_SCHEMA),
];

/** Without its schema, a name is one of `pg_catalog`. */
export const findRelation = (schema: string, name: string): Relation | undefined =>
  RELATIONS.find((each) => each.name === name.toLowerCase() && each.schema === (schema.toLowerCase() || 'pg_catalog'));

/** The names of the columns that have a type. */
export const columnsOfType = (type: string): Set<string> =>
  new Set(RELATIONS.flatMap(({ columns }) => columns.filter((each) => each.type === type).map(({ name }) => name)));
