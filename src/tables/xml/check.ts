import { S3RowsError } from '../../core/errors.js';
import { checkColumns } from '../cells/check.js';
import { isComputed, type XmlSpec } from '../specs.js';
import { LOCAL_NAME } from './parser/names.js';
import { columnPath, rowQuery } from './plan.js';
import { parseSimplePath } from './simple-path.js';
import { checkQuery, prologOf } from './xquery.js';

const PREFIX = new RegExp(`^(?:${LOCAL_NAME})?$`);

function checkNamespaces({ namespaces = {} }: XmlSpec): void {
  for (const [prefix, uri] of Object.entries(namespaces)) {
    if (!PREFIX.test(prefix) || prefix === 'xml' || prefix === 'xmlns') {
      throw new S3RowsError('invalid_query', `XMLNAMESPACES cannot declare the prefix ${prefix}. Choose another.`);
    }
    if (prefix && !uri) throw new S3RowsError('invalid_query', `The prefix ${prefix} needs a URI that is not empty.`);
  }
}

/** Refuses a bad path, or an unknown prefix, function or variable, before anything is read. */
export function checkXmlSpec(spec: XmlSpec): void {
  checkColumns(spec.columns);
  checkNamespaces(spec);
  const { namespaces = {}, variables = [], inputName } = spec;
  const names = [...variables.map(({ name }) => name), ...(inputName ? [inputName] : [])];
  // A simple path needs no more checking, which spares loading the XPath engine.
  const isSimple = (path: string): boolean => path !== '' && parseSimplePath(path, namespaces) !== undefined;
  if (!isSimple(rowQuery(spec))) checkQuery(spec.query, namespaces, names);
  for (const column of spec.columns) {
    const path = columnPath(column);
    if (isComputed(column) || path === '.' || isSimple(`/${path}`.replace(/^(?:\/\.\.?)+(?=\/)/, ''))) continue;
    try {
      checkQuery(prologOf(spec.query) + path, namespaces, names);
    } catch (error) {
      if (!(error instanceof S3RowsError)) throw error;
      const advice = column.path === undefined ? ' A column without PATH has its name as its path.' : '';
      throw new S3RowsError(error.code, `Column ${column.name}: ${error.message}${advice}`, { column: column.name });
    }
  }
}
