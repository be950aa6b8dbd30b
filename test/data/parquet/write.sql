-- Writes the spark-* files of this folder. Run it here with spark-sql, and keep each folder's one part under its name.
SET spark.sql.session.timeZone = UTC;

CREATE TEMPORARY VIEW things AS
SELECT /*+ COALESCE(1) */ * FROM VALUES
  (1, TIMESTAMP '2024-02-29 12:00:00.25', 19.99BD, 'Zoë', array(1, NULL), map('a', 1), named_struct('n', 1, 't', array('x'))),
  (2, NULL, NULL, NULL, NULL, NULL, NULL),
  (3, TIMESTAMP '1969-12-31 23:59:59.001', -0.05BD, '', array(), map(), named_struct('n', NULL, 't', array()))
  AS t(id, at, price, word, counts, ages, who);

INSERT OVERWRITE DIRECTORY 'spark-default' USING parquet SELECT * FROM things;

INSERT OVERWRITE DIRECTORY 'spark-second-version' USING parquet
OPTIONS (compression 'zstd', `parquet.writer.version` 'v2') SELECT * FROM things;

INSERT OVERWRITE DIRECTORY 'spark-variant' USING parquet
SELECT parse_json('{"a":[1,"x",null],"b":1.50}') AS v;

SET spark.sql.parquet.writeLegacyFormat = true;
INSERT OVERWRITE DIRECTORY 'spark-legacy' USING parquet OPTIONS (compression 'lz4') SELECT * FROM things;
