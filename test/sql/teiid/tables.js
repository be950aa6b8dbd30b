// Three small views with nulls, zeros and repeated values, defined alike for Teiid and s3rows.
const TYPES = { k: 'integer', n: 'integer', m: 'bigdecimal', s: 'string', d: 'date', b: 'boolean', f: 'double' };

const ROWS = {
  ta: [
    '1,5,1.50,ab,2024-01-05,true,0.5',
    '2,0,0.00,b,2024-02-29,false,2',
    '2,-3,,12,,true,-1.25',
    '3,,2.25,,2023-12-31,,',
    ',7,-4.10,ab,2024-01-05,false,0',
    '4,5,1.50,Ab,2024-03-01,true,8',
    '2,0,0.00,b,2024-02-29,false,2',
  ],
  tb: [
    '1,2,10.00,b,2024-01-05,,1.5',
    '2,5,1.50,7,2024-01-06,true,',
    '2,,0.25,c,,false,2',
    '5,0,,ab,2022-07-04,true,-4',
    ',1,3.00,,2024-02-29,false,0.25',
  ],
  tc: ['2,1,2.25,ab,2024-03-01,true,3', '3,3,7.00,abc,2024-01-05,false,0.5', '6,-2,-1.00,b,2021-01-01,true,1'],
};

export const COLUMNS = Object.entries(TYPES).map(([name, type]) => ({ name, type }));
export const TABLES = Object.keys(ROWS);

const declared = COLUMNS.map(({ name, type }) => `${name} ${type}`).join(', ');
const view = (name) =>
  `CREATE VIEW ${name} AS SELECT * FROM TEXTTABLE('${ROWS[name].join(';')}' COLUMNS ${declared} ROW DELIMITER ';') t;`;

export const DDL = TABLES.map(view).join('\n');
