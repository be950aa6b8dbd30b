SELECT t.*
FROM (EXEC getFile('expenses.xlsx')) AS f,
  EXCELTABLE(f.file SHEET 'Q2' COLUMNS paid_on date, depot string, amount bigdecimal HEADER) AS t
