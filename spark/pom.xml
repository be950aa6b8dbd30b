<?xml version="1.0" encoding="UTF-8"?>
<!-- The jars that let Spark read S3. hadoop-aws must have the version of the Hadoop that Spark is built with. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>s3rows</groupId>
  <artifactId>spark-jars</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-aws</artifactId>
      <version>3.4.1</version>
    </dependency>
  </dependencies>
</project>
