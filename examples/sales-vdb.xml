<?xml version="1.0" encoding="UTF-8"?>
<!-- s3rows demo with this file as its VDB answers SELECT * FROM G2. -->
<vdb name="example" version="1">
  <model name="s3">
    <source name="bucket" translator-name="my-s3" />
  </model>
  <model name="sales" type="VIRTUAL">
    <metadata type="DDL"><![CDATA[
      CREATE VIEW G2 (e1 integer PRIMARY KEY, e2 string, e3 double) AS
        SELECT t.* FROM (EXEC s3.getTextFile('g2.txt')) AS f,
          TEXTTABLE(f.file COLUMNS e1 integer, e2 string, e3 double QUOTE '''' HEADER) AS t;

      CREATE VIRTUAL FUNCTION gross(net bigdecimal) RETURNS bigdecimal AS RETURN net * 1.2;

      CREATE VIRTUAL PROCEDURE above(least integer) RETURNS TABLE (e1 integer, e2 string) AS
        SELECT e1, e2 FROM G2 WHERE e1 > least;
    ]]></metadata>
  </model>
  <translator name="my-s3" type="amazon-s3">
    <property name="bucket" value="${env.SALES_BUCKET:demo}" />
    <property name="region" value="us-east-1" />
  </translator>
</vdb>
