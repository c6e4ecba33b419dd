<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.tocsin</groupId>
    <artifactId>tocsin</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>tocsin-traces</artifactId>
  <description>Readers of tables, captures and model files; simulators; scoring against labels.</description>

  <dependencies>
    <dependency>
      <groupId>dev.tocsin</groupId>
      <artifactId>tocsin-detectors</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tocsin</groupId>
      <artifactId>tocsin-schemas</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.randelshofer</groupId>
      <artifactId>fastdoubleparser</artifactId>
    </dependency>
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel-reader</artifactId>
    </dependency>
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>../examples</directory>
        <targetPath>dev/tocsin/traces/water</targetPath>
        <includes>
          <include>reservoir.yaml</include>
        </includes>
      </resource>
      <resource>
        <directory>../examples</directory>
        <targetPath>dev/tocsin/traces/grid</targetPath>
        <includes>
          <include>valley.m</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
