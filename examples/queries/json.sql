SELECT t.*
FROM (EXEC getTextFile('products.json')) AS f,
  JSONTABLE(f.file, '$.items[*]', true COLUMNS id long, name string, length integer PATH '@.size.length') AS t
