import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';
import { compareWithOurs, tableStatements, translatedQueries } from '../dialects/translate/comparison.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const jars = path('../../.cache/databases');
execFileSync('mvn', ['-q', '-B', '-f', path('pom.xml'), 'dependency:copy-dependencies', `-DoutputDirectory=${jars}`]);

/** One JVM answers all of a dialect's queries from a database in memory. */
function compareOn(url, dialect, options) {
  const statements = [...tableStatements(), ...translatedQueries(dialect)];
  const args = ['-Duser.timezone=UTC', '-cp', `${jars}/*`, path('RunStatements.java'), url];
  const lines = execFileSync('java', args, { input: statements.join('\n'), encoding: 'utf8' }).split('\n');
  const rowsOf = (sql) => lines[statements.indexOf(sql)].split('\t').slice(0, -1);
  compareWithOurs(dialect, (sql) => rowsOf(sql).map((text) => (text === 'null' ? null : text)), options);
}

describe('translations run on HSQLDB', () => compareOn('jdbc:hsqldb:mem:t', 'HSQL'));

// H2 imitates only part of each database. What it lacks or gives another meaning is skipped.
describe("translations run on H2's Oracle mode", () =>
  compareOn('jdbc:h2:mem:t;MODE=Oracle', 'ORACLE', {
    lacks: /TO_NUMBER|NUMTODSINTERVAL|DBMS_RANDOM|MOD\(x|TRUNC\(d\)/,
    differences: {
      "CONCAT(s, '!')": [' Banana é !', 'an!', '!'],
      "CONCAT('<', s, '>')": ['< Banana é >', '<an>', '<>'],
    },
  }));

describe("translations run on H2's SQL Server mode", () =>
  compareOn('jdbc:h2:mem:t;MODE=MSSQLServer;NON_KEYWORDS=YEAR,MONTH,DAY', 'SQLSVR', {
    lacks: /DATEPART|ATN2|UNICODE|NCHAR|CONVERT|2147483647|x % 2|ROUND\(x,2,1\)|x AS FLOAT/,
  }));

describe("translations run on H2's DB2 mode", () =>
  compareOn('jdbc:h2:mem:t;MODE=DB2', 'DB2', {
    lacks: /CODEUNITS32|ATAN2|DOUBLE\(|DAYS\(|MOD\(x| (?:YEAR|MONTH|HOUR|MINUTE|SECOND)S\b/,
    differences: { 'WEEKOFYEAR(d)': [5, 1, null] },
  }));
