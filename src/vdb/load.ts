import type { Limits } from '../core/limits.js';
import type { Procedure } from '../s3/procedure.js';
import { sameName, type AbsentObject, type Defined, type Schemas, type View } from '../sql/schema.js';
import { DEFAULT_SCHEMA } from './ddl.js';
import { readDraft } from './draft.js';
import { importOf, type ExcelImport } from './excel-import.js';
import { excelView } from './excel-table.js';
import { faultAt, faultIn, type Fault, type Findings } from './findings.js';
import { emptyDraft, type DataRole, type Draft, type Model } from './model.js';
import type { Environment } from './placeholders.js';
import { sourceProcedures } from './source-procedures.js';
import { sourcesOf, type VdbSource } from './sources.js';

export type { VdbSource } from './sources.js';

/** What a VDB file defines, or what there is without one. It is of no use while `findings` has a fault. */
export interface Vdb extends Omit<Schemas, 'userFunctions'> {
  readonly name: string;
  readonly models: readonly Model[];
  readonly sources: readonly VdbSource[];
  readonly absent: readonly AbsentObject[];
  readonly roles: readonly DataRole[];
  /** The Excel models whose tables are still to be found in their workbooks. */
  readonly imports: readonly ExcelImport[];
  readonly findings: Findings;
}

function checkUnique(findings: Findings, kind: string, items: readonly { name: string; fault: Fault }[]): void {
  const seen = new Set<string>();
  for (const { name, fault } of items) {
    if (seen.has(name.toUpperCase())) findings.fail(fault(`${kind}${name} is defined twice.`));
    seen.add(name.toUpperCase());
  }
}

function checkNames(draft: Draft, fault: Fault): void {
  const { findings } = draft;
  checkUnique(findings, 'The model ', [{ name: 'SYS', fault }, ...draft.models]);
  checkUnique(findings, 'The translator ', draft.translators);
  checkUnique(findings, 'The role ', draft.roles);
  const placed = ({ schema, name, text, at }: Defined): { name: string; fault: Fault } => ({
    name: `${schema}.${name}`,
    fault: faultIn(text, at),
  });
  for (const group of [[...draft.views, ...draft.foreignTables], draft.procedures, draft.functions])
    checkUnique(findings, '', group.map(placed));
}

function addDefaultSchema(draft: Draft, fault: Fault): void {
  const definitions: Defined[] = [...draft.views, ...draft.foreignTables, ...draft.procedures, ...draft.functions];
  const isDeclared = draft.models.some(({ name }) => sameName(name, DEFAULT_SCHEMA));
  if (!isDeclared && definitions.some(({ schema }) => schema === DEFAULT_SCHEMA))
    draft.models.push({ name: DEFAULT_SCHEMA, properties: [], fault });
}

function foreignViews({ foreignTables, findings, absent }: Draft, sources: readonly VdbSource[]): View[] {
  return foreignTables.flatMap((table) => {
    const { schema, name, text, at } = table;
    const source = sources.find((each) => each.name === schema) ?? sources[0];
    if (source?.type !== 'file') return (source && findings.attempt(() => excelView(table, source))) ?? [];
    const reason = `The translator file has procedures and no tables. Make ${name} a view over its getTextFiles.`;
    absent.push({ schema, name, reason });
    findings.warn('not_supported', faultIn(text, at)(reason));
    return [];
  });
}

/** Reads a VDB file. Its SQL is parsed here, and bound by `bindDefinitions`. */
export function loadVdb(
  file: string | undefined,
  procedures: readonly Procedure[],
  env: Environment,
  limits: Limits,
): Vdb {
  const draft = file === undefined ? emptyDraft('s3rows') : readDraft(file, env, limits);
  const { name, models, absent, roles, findings } = draft;
  const fault = faultAt(file ?? '', 1);
  addDefaultSchema(draft, fault);
  checkNames(draft, fault);
  const sources = sourcesOf(draft, fault);
  if (sources.length === 0) findings.fail(fault('No model has a <source> with the translator amazon-s3.'));

  const isHidden = (schema: string): boolean | undefined => models.find((model) => model.name === schema)?.hidden;
  const shown = <Item extends { readonly schema: string; readonly hidden?: boolean }>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, hidden: item.hidden || isHidden(item.schema) }));
  const buckets = sources
    .filter(({ type }) => type === 'amazon-s3')
    .map((source) => ({ kind: 'bucket', schema: source.name, name: 'Bucket' }) as const);
  return {
    ...{ name, models, sources, absent, roles, findings },
    imports: sources.flatMap((source) => findings.attempt(() => importOf(draft, source)) ?? []),
    tables: shown([...buckets, ...draft.views, ...foreignViews(draft, sources)]),
    procedures: shown([...sourceProcedures(draft, sources, procedures), ...draft.procedures]),
    virtualFunctions: shown(draft.functions),
  };
}
