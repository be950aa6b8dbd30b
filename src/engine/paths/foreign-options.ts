// The options that DuckDB's users give its readers, and what READ makes of them.

const BAD_ROWS = "errors=>'problem' makes bad rows data, and WHERE problem IS NULL leaves them out.";
const DECLARED = "types=>'qty integer, due date' declares some columns.";
const PATTERN = `A pattern goes with its column: types=>'due date FORMAT ''dd/MM/yy'''.`;

/** Our way to do what an option that READ lacks does. */
const ADVICE: Readonly<Record<string, string>> = {
  all_varchar: "types=>'zip string' keeps a column's text.",
  auto_detect: 'TEXTTABLE and JSONTABLE take a whole list of columns.',
  column_names: 'An alias names the columns: AS t(a, b).',
  column_types: DECLARED,
  columns: DECLARED,
  dateformat: PATTERN,
  decimal_separator: "A decimal comma is worked out, or stated: types=>'price decimal FORMAT ''0,00'''.",
  dtypes: DECLARED,
  filename: "Each row's key is in the column _key, as in SELECT _key AS filename, *.",
  hive_partitioning: "A glob leaves partition columns out of *, and a folder such as 'sales/' has them.",
  hive_types: DECLARED,
  ignore_errors: BAD_ROWS,
  names: 'An alias names the columns: AS t(a, b).',
  null_padding: "A short row's missing fields are always null, with a warning.",
  range: 'EXCELTABLE takes a RANGE.',
  skip: 'header=>3 says that the header is row 3, and skips the rows above it.',
  store_rejects: BAD_ROWS,
  timestampformat: PATTERN,
  union_by_name: "The files' columns are always united by name.",
};

export const adviceOn = (option: string): string | undefined =>
  Object.hasOwn(ADVICE, option) ? ADVICE[option] : undefined;

/** An option in our words: none for one that changes nothing here. */
export function inOurWords(name: string, value: unknown): [name: string, value: unknown][] {
  // A file's packing is told by its contents.
  if (name === 'compression') return [];
  if (name === 'sample_size') return Number(value) === -1 ? [] : [['sample', value]];
  if (name === 'hive_partitioning' && value === true) return [['partitions', true]];
  return [[name, value]];
}
