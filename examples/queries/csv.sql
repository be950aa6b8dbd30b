-- A European export: a title, semicolons, decimal commas and day-first dates.
SELECT t.part_no, t.unit_price, t.delivered
FROM (EXEC getTextFile('parts.csv')) AS f,
  TEXTTABLE(f.file COLUMNS part_no integer, unit_price bigdecimal, delivered date HEADER) AS t
