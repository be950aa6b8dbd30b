// The procedures that each source brings.
import { z } from 'zod';
import type { Column } from '../core/types.js';
import type { Procedure } from '../s3/procedure.js';
import { sameName, type ProcedureDefinition } from '../sql/schema.js';
import { fileProcedures } from './file-translator.js';
import { faultIn } from './findings.js';
import type { Draft, ForeignProcedure } from './model.js';
import type { VdbSource } from './sources.js';

function declaredColumns({ columns = [], text, at }: ForeignProcedure, own: Procedure): Column[] {
  return columns.map(({ name, type }, index) => {
    const column = own.columns[index];
    if (column && sameName(column.name, name)) return column.name === 'size' && type ? { ...column, type } : column;
    const names = own.columns.map((each) => each.name).join(', ') || 'none';
    throw faultIn(text, at)(`The columns of ${own.name} are ${names}, in that order. It cannot give ${name}.`);
  });
}

/** Teiid passes arguments by their places, so a declaration may rename them. It may also leave out the last columns. */
function asDeclared(own: Procedure, declared: ForeignProcedure): Procedure {
  const parameters = Object.entries(own.parameters.shape);
  const names = parameters.map(([name], index) => declared.parameters[index]?.name.toLowerCase() ?? name);
  const columns = declaredColumns(declared, own);
  const hasIntegerSize = columns.some(({ name, type }) => name === 'size' && type === 'integer');
  return {
    ...own,
    parameters: z.strictObject(Object.fromEntries(parameters.map(([, schema], index) => [names[index], schema]))),
    columns,
    async *run(args, context) {
      const given = Object.fromEntries(parameters.map(([name], index) => [name, args[names[index] ?? name]]));
      for await (const row of own.run(given, context)) yield hasIntegerSize ? { ...row, size: Number(row.size) } : row;
    },
  };
}

function proceduresOf(draft: Draft, source: VdbSource, s3: readonly Procedure[]): readonly Procedure[] {
  const own = source.type === 'file' ? fileProcedures(source, s3) : s3;
  const declarations = draft.foreignProcedures.filter(({ schema }) => schema === source.name);
  for (const { name, schema, text, at } of declarations) {
    if (own.some((procedure) => sameName(procedure.name, name))) continue;
    const reason = `The translator ${source.type} has no procedure ${name}.`;
    draft.absent.push({ schema, name, reason });
    draft.findings.warn('not_supported', faultIn(text, at)(reason));
  }
  if (source.type !== 'file') return own;
  return own.map((procedure) => {
    const declared = declarations.find(({ name }) => sameName(name, procedure.name));
    return (declared && draft.findings.attempt(() => asDeclared(procedure, declared))) ?? procedure;
  });
}

/** Teiid's S3 translator lacks these, so in a file written for Teiid they mean the file translator's. */
const ADDED_TO_S3 = ['getTextFiles', 'getFiles'];
const FILE_PROCEDURES = [...ADDED_TO_S3, 'saveFile', 'deleteFile'];

export function sourceProcedures(
  draft: Draft,
  sources: readonly VdbSource[],
  s3: readonly Procedure[],
): ProcedureDefinition[] {
  const hasFileModel = sources.some(({ type }) => type === 'file');
  function needsItsSchema({ type, fault }: VdbSource, { name }: Procedure): boolean {
    if (type !== 'amazon-s3') return type === 'excel';
    const isImplicit = fault === undefined;
    return hasFileModel && (isImplicit ? FILE_PROCEDURES : ADDED_TO_S3).includes(name);
  }
  return sources.flatMap((source) =>
    proceduresOf(draft, source, s3).map((procedure): ProcedureDefinition => ({
      kind: 'source',
      schema: source.name,
      name: procedure.name,
      description: procedure.doc,
      procedure,
      hidden: needsItsSchema(source, procedure),
    })),
  );
}
