// What the tests of PostgreSQL's protocol query: a view with a value of every type, and views under data roles.
export const TOKENS = [
  { name: 'loader', roles: ['read', 'write', 'staff'], token: 'loader-token' },
  { name: 'guest', roles: ['read'], token: 'guest-token' },
];

export const OBJECTS = {
  'people.csv': 'id,name,born,pay\n1,Ash,1990-01-05,10.50\n2,Elm,1985-12-31,20.25\n3,Öak,,30.00\n',
};

/** A column's name, its value in SQL, and the type and the text that PostgreSQL has for it. */
export const VALUES = [
  ['a_string', "'it''s, \"é\"'", 'character varying', 'it\'s, "é"'],
  ['a_char', "CAST('x' AS char)", 'character', 'x'],
  ['a_boolean', 'TRUE', 'boolean', 't'],
  ['a_byte', 'CAST(-128 AS byte)', 'smallint', '-128'],
  ['a_short', 'CAST(32767 AS short)', 'smallint', '32767'],
  ['an_integer', '-2147483648', 'integer', '-2147483648'],
  ['a_long', '9223372036854775807', 'bigint', '9223372036854775807'],
  ['a_biginteger', '123456789012345678901234567890', 'numeric', '123456789012345678901234567890'],
  ['a_float', 'CAST(0.1 AS float)', 'real', '0.1'],
  ['a_double', '1.5e-7', 'double precision', '1.5e-07'],
  ['a_decimal', '-12345678901234567890.0012300', 'numeric', '-12345678901234567890.0012300'],
  ['a_date', "{d '1999-12-31'}", 'date', '1999-12-31'],
  ['a_time', "{t '23:59:58'}", 'time without time zone', '23:59:58'],
  ['a_timestamp', "{ts '2024-02-29 10:30:00.25'}", 'timestamp without time zone', '2024-02-29 10:30:00.25'],
  ['a_clob', "CAST('long' AS clob)", 'text', 'long'],
  ['an_xml', "XMLPARSE(CONTENT '<a>1</a>')", 'xml', '<a>1</a>'],
  ['a_json', `JSONPARSE('{"a":[1,null]}', TRUE)`, 'json', '{"a":[1,null]}'],
  ['a_blob', "CAST(X'00FF' AS blob)", 'bytea', '\\x00ff'],
  ['a_varbinary', "X'5C27'", 'bytea', '\\x5c27'],
  ['integers', 'ARRAY[1, NULL, 3]', 'integer[]', '{1,NULL,3}'],
  ['strings', `ARRAY['a b', '', 'NULL', 'q"']`, 'character varying[]', '{"a b","","NULL","q\\""}'],
  ['nothing', 'CAST(NULL AS integer)', 'integer', null],
];

export const VDB = `<vdb name="shop" version="1">
  <model name="s3"><source name="s3" translator-name="amazon-s3"/></model>
  <model name="sales" type="VIRTUAL"><metadata type="DDL"><![CDATA[
    CREATE VIEW every_type AS SELECT ${VALUES.map(([name, sql]) => `${sql} AS ${name}`).join(', ')};
    CREATE VIEW People (id integer NOT NULL, name string OPTIONS (ANNOTATION 'As they sign'), born date, pay bigdecimal)
      OPTIONS (ANNOTATION 'The staff') AS SELECT t.* FROM (EXEC getTextFile('people.csv')) f,
        TEXTTABLE(f.file COLUMNS id integer, name string, born date, pay bigdecimal HEADER) t;
    CREATE VIEW inferred AS SELECT * FROM 'people.csv';
  ]]></metadata></model>
  <data-role name="all" grant-all="true"><mapped-role-name>staff</mapped-role-name></data-role>
  <data-role name="names" any-authenticated="true">
    <permission><resource-name>sales.People</resource-name><allow-read>true</allow-read></permission>
    <permission><resource-name>sales.People.pay</resource-name><allow-read>false</allow-read></permission>
  </data-role>
</vdb>`;

/** So many rows, numbered from 1 in the column `n`, with no object behind them. */
export function numbers(digits) {
  const ten = '(VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))';
  const places = Array.from({ length: digits }, (_, place) => place);
  const sum = places.map((place) => `d${place}.d * ${10 ** place}`).join(' + ');
  return `(SELECT ${sum} + 1 AS n FROM ${places
    .map((place) => `${ten} AS d${place} (d)`)
    .reverse()
    .join(', ')}) AS numbers`;
}
