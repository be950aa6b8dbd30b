// VDB files for the tests.
export const vdbOf = (...parts) => `<vdb name="test" version="1">\n${parts.join('\n')}\n</vdb>`;

export const virtual = (ddl) =>
  `<model name="v" type="VIRTUAL"><metadata type="DDL"><![CDATA[${ddl}]]></metadata></model>`;

export const properties = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('');

export const model = (name, translator, inner = '') =>
  `<model name="${name}"><source name="${name}" translator-name="${translator}" connection-jndi-name="java:/${name}"/>${inner}</model>`;

export const translator = (name, type, values) =>
  `<translator name="${name}" type="${type}">${properties(values)}</translator>`;

/** Gives `open(text, options)`, which makes a connector of the fixture's on a VDB file with that text. */
export const opener = (db) => (text, options) =>
  db.connect({ vdb: db.file(text.startsWith('<') ? 'test-vdb.xml' : 'test.ddl', text), ...options });

/** A statement's rows, or the code of its error. */
export const answerOf = (s3, sql, options) =>
  s3.query(sql, [], options).then(
    ({ rows }) => rows,
    ({ code }) => code,
  );
