SELECT t.* FROM ARRAYTABLE(TOKENIZE('1001;Bolt M8;0.35', ';') COLUMNS id integer, part string, price bigdecimal) AS t
