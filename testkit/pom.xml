<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.understudy</groupId>
    <artifactId>understudy-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>understudy-testkit</artifactId>
  <name>Understudy test kit</name>
  <description>A gRPC server inside a Java test: fluent stubs, verification and a JUnit extension.</description>

  <dependencies>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-stubs</artifactId>
    </dependency>
    <!-- Without WireMock's libraries, which those who need them get by naming this artifact. -->
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-imports</artifactId>
      <exclusions>
        <exclusion>
          <groupId>com.github.jknack</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.jayway.jsonpath</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>net.minidev</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>net.javacrumbs.json-unit</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.networknt</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <!-- Users bring their own JUnit, or none. -->
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-test-support</artifactId>
    </dependency>
    <!-- The tests use every feature, and the command line. -->
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-server</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>9.8</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Tests the packaged jars, which a quick build does not finish. -->
    <profile>
      <id>consumer</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <version>3.5.4</version>
            <configuration>
              <argLine>${test.jvm.options}</argLine>
              <systemPropertyVariables>
                <understudy.root>${maven.multiModuleProjectDirectory}</understudy.root>
                <understudy.version>${project.version}</understudy.version>
                <build.folder>${build.folder}</build.folder>
                <maven.home>${maven.home}</maven.home>
                <local.repository>${settings.localRepository}</local.repository>
                <grpc.oldest>${grpc.oldest}</grpc.oldest>
                <protobuf.oldest>${protobuf.oldest}</protobuf.oldest>
                <protoc.skip>${protoc.skip}</protoc.skip>
              </systemPropertyVariables>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>integration-test</goal>
                  <goal>verify</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
