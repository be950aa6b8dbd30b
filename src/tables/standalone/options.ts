// Checks the options of a table function, which may come from plain JavaScript.
import { z } from 'zod';
import { S3RowsError, quoted } from '../../core/errors.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import { TYPE_NAMES, typeNamed, type DataType } from '../../core/types.js';
import type { ColumnSpec, TableSpec } from '../specs.js';

const count = z.int().nonnegative();
const text = z.string();

/** An object whose fields are optional unless `required` has them, and which refuses unknown ones by name. */
function fields(optional: z.ZodRawShape, required: z.ZodRawShape = {}): z.ZodType<Record<string, unknown>> {
  const known = Object.keys({ ...optional, ...required });
  return z.strictObject(
    { ...z.object(optional).partial().shape, ...required },
    {
      error: (issue) =>
        issue.code === 'unrecognized_keys'
          ? `${quoted(issue.keys[0]!)} is unknown.${suggestion(issue.keys[0]!, known)}`
          : undefined,
    },
  );
}

const typeName = text.refine((name) => typeNamed(name), {
  error: ({ input }) => `${quoted(String(input))} is not a type.${suggestion(String(input), TYPE_NAMES)}`,
});

const COMMON = {
  signal: z.instanceof(AbortSignal),
  limits: fields(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, z.number().positive()]))),
  onWarning: z.custom((value) => typeof value === 'function', 'expected a function'),
};
const GRID = { header: z.union([z.boolean(), count], 'expected true or a number from 1'), skip: count };
const GRID_COLUMN = { header: text, position: count };

/** The clauses of each table function and of its columns. */
const CLAUSES = {
  text: {
    table: {
      ...GRID,
      selector: text,
      delimiter: text,
      rowDelimiter: z.union([text, z.literal(false)]),
      quote: text,
      escape: text,
      noTrim: z.boolean(),
    },
    column: { ...GRID_COLUMN, width: count, noTrim: z.boolean(), selector: text },
  },
  excel: {
    table: { ...GRID, sheet: z.union([text, z.int().positive()]), range: text },
    column: { ...GRID_COLUMN, rowNumber: z.boolean() },
  },
  xml: {
    table: {
      query: text,
      namespaces: z.record(text, text),
      fragment: z.boolean(),
      inputName: text,
      variables: z.array(fields({}, { name: text, type: typeName.transform(typeNamed), text: text.nullable() })),
    },
    column: { path: text, default: text },
  },
  json: { table: { path: text, nullLeafOnMissing: z.boolean() }, column: { path: text } },
  array: { table: { rows: z.boolean() }, column: {} },
} as const;

function refuse(kind: string, path: readonly PropertyKey[], problem: string): never {
  const subject = path.length > 0 ? `The option ${path.map(String).join('.')}` : 'The options';
  throw new S3RowsError(
    'invalid_argument',
    `${subject} of ${kind}Table: ${problem.replace(/^Invalid input: /, '').replace(/(?<![.?])$/, '.')}`,
  );
}

function checked<T>(schema: z.ZodType<T>, value: unknown, kind: string, path: readonly PropertyKey[] = []): T {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  return issue ? refuse(kind, [...path, ...issue.path], issue.message) : data!;
}

function typeOf({ type, ordinality, errors }: Record<string, unknown>): DataType | undefined {
  if (ordinality) return 'integer';
  return errors ? 'json' : typeNamed(String(type));
}

function columnSpecs(kind: keyof typeof CLAUSES, columns: unknown): ColumnSpec[] {
  if (typeof columns !== 'object' || columns === null)
    refuse(kind, ['columns'], "expected a list, or an object such as { id: 'integer' }");
  const schema = fields(
    { type: typeName, format: text, ordinality: z.boolean(), errors: z.boolean(), ...CLAUSES[kind].column },
    { name: text.min(1) },
  );
  return Object.entries(columns as Record<string, unknown>).map(([key, definition]) => {
    const named = Array.isArray(columns)
      ? definition
      : { ...(typeof definition === 'object' ? definition : { type: definition }), name: key };
    const column = checked(schema, named, kind, ['columns', key]);
    const type = typeOf(column);
    return type
      ? ({ ...column, type } as ColumnSpec)
      : refuse(kind, ['columns', key], 'it needs a type, or ordinality: true, or errors: true');
  });
}

/** The clauses and columns that a table function's options spell, with the columns as a list of specs. */
export function checkOptions(
  kind: keyof typeof CLAUSES,
  options: unknown,
): { columns: ColumnSpec[] } & Record<string, unknown> {
  const own = CLAUSES[kind].table;
  const given = checked(
    fields({ ...COMMON, ...(kind !== 'array' && { encoding: text }), ...own, columns: z.unknown() }),
    options,
    kind,
  );
  const clauses = Object.entries(given).filter(
    ([name, value]) => name in own && value !== undefined && !(name === 'header' && !value),
  );
  return { ...Object.fromEntries(clauses), columns: columnSpecs(kind, given.columns) };
}

/** The spec that a table function's options spell. */
export function specOf(kind: TableSpec['kind'], options: unknown): TableSpec {
  const spec = { kind, ...checkOptions(kind, options) };
  const needed = kind === 'xml' ? 'query' : kind === 'json' ? 'path' : 'columns';
  if (!(needed in spec)) refuse(kind, [needed], 'it is missing; it finds the rows');
  return spec as TableSpec;
}
