// The differences from Teiid that are kept on purpose. docs/teiid.md explains each.
const refused = ({ ours, teiid }, message) => message.test(ours.error ?? '') && !teiid.error;

export const DIFFERENCES = {
  'characters, not UTF-16 units': ({ sql }) =>
    /^(LENGTH|LEFT|RIGHT|SUBSTRING|LOCATE|INSERT|[LR]PAD|ASCII|TRANSLATE)\(.*😀/.test(sql),
  'no wrapping or clamping': (answers) =>
    refused(answers, /CHR takes|does not fit|outside the years|^.*Cannot convert '[-\d.E]+' to (long|integer)/),
  'at most 38 digits': (answers) => refused(answers, /more than 38 digits/),
  'strict parsing': (answers) =>
    refused(answers, /cannot read|Cannot convert '.*' to (boolean|double|float|date|time)/),
  'no silent loss of characters': (answers) => refused(answers, /TO_BYTES cannot write/),
  'more ways to write a moment': ({ sql, ours, teiid }) =>
    /^CAST\('.*' AS (?:date|time|timestamp)\)$/.test(sql) && teiid.error && !ours.error,
  'timestamps before 1970': ({ sql }) => /^TIMESTAMPDIFF.*'19[56]/.test(sql),
  'FROM_UNIXTIME gives a timestamp': ({ sql, ours }) => sql.startsWith('FROM_UNIXTIME') && ours.type === 'timestamp',
  'a clob is text like any other': ({ sql }) => /^(LCASE|UCASE|REGEXP_REPLACE)\(CAST\(.* AS clob\)/.test(sql),
  'Teiid loses the text': ({ sql, teiid }) => /^XMLTEXT|^TO_CHARS.*UTF-8-BOM/.test(sql) && teiid.text === '',
  'Teiid doubles the fraction in XML': ({ sql }) => /^XMLELEMENT.*:\d\d\.\d/.test(sql),
  'Teiid overflows': ({ sql }) => /^LOCATE.*-2147483648\)$|^SUBSTRING.*2147483647\)$/.test(sql),
  'a null argument gives null': ({ sql, ours }) => /^(DECODE|TO_).*NULL/.test(sql) && ours.text === null,
  'the places of a quotient': ({ sql, ours, teiid }) =>
    sql.includes(' / ') && ours.type === 'bigdecimal' && Math.abs(ours.text - teiid.text) < 1e-16,
  'JSON paths': ({ sql, teiid }) => /^JSON(QUERY|PATHVALUE)/.test(sql) && /x\\?\/é|null]$/.test(teiid.text ?? ''),
  'Teiid refuses': ({ sql, teiid, ours }) =>
    Boolean(teiid.error && !ours.error) && /^TO_CHARS.*true\)$|^XMLQUERY.*CONTENT|'NaN'|'Infinity'|\dT\d/.test(sql),
};

/** A bare integer beside a float takes its type from whether it is a literal, in Teiid and here. */
export function dependsOnLiterals({ args }) {
  return args.some((argument) => argument.endsWith('AS float)')) && args.some((argument) => /^-?\d+$/.test(argument));
}
