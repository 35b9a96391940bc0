<?xml version="1.0" encoding="UTF-8"?>
<!-- Not a module: it only names a class path, which must not mix with Understudy's own grpc-java. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-interop-class-path</artifactId>
  <version>0</version>

  <dependencies>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-interop-testing</artifactId>
      <version>1.79.0</version>
      <!-- Large, and only for the cases that need Google's cloud or TLS. -->
      <exclusions>
        <exclusion><groupId>io.grpc</groupId><artifactId>grpc-gcp-csm-observability</artifactId></exclusion>
        <exclusion><groupId>io.grpc</groupId><artifactId>grpc-googleapis</artifactId></exclusion>
        <exclusion><groupId>io.grpc</groupId><artifactId>grpc-grpclb</artifactId></exclusion>
        <exclusion><groupId>io.grpc</groupId><artifactId>grpc-rls</artifactId></exclusion>
        <exclusion><groupId>io.grpc</groupId><artifactId>grpc-opentelemetry</artifactId></exclusion>
        <exclusion><groupId>io.opentelemetry</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>io.netty</groupId><artifactId>netty-tcnative-boringssl-static</artifactId></exclusion>
        <exclusion><groupId>org.conscrypt</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
