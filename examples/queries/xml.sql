SELECT t.*
FROM (EXEC getFile('orders.xml')) AS f,
  XMLTABLE('/orders/order' PASSING XMLPARSE(DOCUMENT f.file)
    COLUMNS id integer PATH '@id', zip string PATH 'customer/zip', total bigdecimal) AS t
