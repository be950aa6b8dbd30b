// The package's public surface. Whatever is exported here is kept in every later release.
export { Fqn, Node, TreeCache } from './cache/tree-cache.js';
export { createConnector, type Connector, type Parameter, type RowStream } from './connector.js';
export type { Description } from './connector/api.js';
export type { CallOptions, ConnectorOptions } from './connector/options.js';
export type { Caller } from './core/caller.js';
export { S3RowsError, type ErrorCode, type ErrorPlace, type Warning } from './core/errors.js';
export type { Limits } from './core/limits.js';
export { Lob } from './core/lob.js';
export { QueryResults, type SerializedResults } from './core/query-results.js';
export type { Column, DataType, Value, ValueOf } from './core/types.js';
export { sqltranslate, type TranslateOptions } from './dialects/translate/index.js';
export type { ReadOptions } from './engine/paths/options.js';
export { defineFunction, type UserFunction } from './functions/user-function.js';
export type { FileRow, NamedFileRow } from './s3/object-file.js';
export { arrayTable, type ArrayTableOptions } from './tables/array/array-table.js';
export { excelTable, jsonTable, textTable, xmlTable } from './tables/standalone.js';
export type { ExcelTableOptions, JsonTableOptions, TextTableOptions, XmlTableOptions } from './tables/standalone.js';
export type { Columns, RowOf, TableInput, TableOptions, TableRows } from './tables/standalone.js';
