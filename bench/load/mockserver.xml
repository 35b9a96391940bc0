<?xml version="1.0" encoding="UTF-8"?>
<!-- MockServer's class path, apart from the build: only the benchmark of rivals downloads it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-bench-mockserver</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.mock-server</groupId>
      <artifactId>mockserver-netty</artifactId>
      <version>9.4.0</version>
    </dependency>
  </dependencies>
</project>
