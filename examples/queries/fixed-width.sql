SELECT t.*
FROM (EXEC getTextFile('stock.txt')) AS f,
  TEXTTABLE(f.file COLUMNS id integer WIDTH 4, part string WIDTH 12, quantity integer WIDTH 5) AS t
