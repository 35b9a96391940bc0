<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent: it would hand its versions of grpc-java, protobuf and JUnit to whoever imports this. -->
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <name>Understudy BOM</name>
  <description>Keeps Understudy's modules at one version.</description>
  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-engine</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-stubs</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-scripts</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-fakes</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-imports</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-proxy</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-http</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-events</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-traces</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-redis</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-testkit</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
