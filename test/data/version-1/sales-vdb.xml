<?xml version="1.0" encoding="UTF-8"?>
<vdb name="sales" version="1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <description>Every part of a VDB file of version 1</description>
  <property name="UseConnectorMetadata" value="true" />
  <model name="store" visible="false"><source name="store" translator-name="mine" connection-jndi-name="java:/s3" /></model>
  <model name="books">
    <source name="books" translator-name="excel" connection-jndi-name="java:/s3" />
    <metadata type="DDL">
      CREATE FOREIGN TABLE Spent (ROW_ID integer OPTIONS (SEARCHABLE 'All_Except_Like', "teiid_excel:CELL_NUMBER" 'ROW_ID'))
      OPTIONS (NAMEINSOURCE 'Q1', "teiid_excel:FILE" 'expenses.xlsx', "teiid_excel:FIRST_DATA_ROW_NUMBER" '4')
    </metadata>
  </model>
  <model name="reports" type="VIRTUAL">
    <metadata type="DDL"><![CDATA[
      CREATE VIEW G2 (e1 integer PRIMARY KEY OPTIONS (SIGNED true, RADIX 10), e2 string) OPTIONS (CARDINALITY 3, MATERIALIZED false) AS
        SELECT t.* FROM (EXEC store.getTextFile('${FILE:g2.txt}')) f, TEXTTABLE(f.file COLUMNS e1 integer, e2 string QUOTE '''' HEADER) t;
    ]]><!-- and, outside the CDATA, -->
      CREATE VIRTUAL PROCEDURE below(most integer) AS SELECT e2 || '&#233;&amp;' FROM G2 WHERE e1 &lt; most;
    </metadata>
    <metadata type="DDL-FILE">/functions.ddl</metadata>
  </model>
  <translator name="mine" type="amazon-s3"><property name="Region" value="us-east-1" /></translator>
</vdb>
