<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.understudy</groupId>
    <artifactId>understudy-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>understudy-stubs</artifactId>
  <name>Understudy stubs</name>
  <description>Answers calls from YAML and JSON stubs.</description>

  <dependencies>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cel</groupId>
      <artifactId>cel</artifactId>
    </dependency>
    <!-- CEL's own needs, named here so that they stay once CEL is inside the jar. -->
    <dependency>
      <groupId>org.antlr</groupId>
      <artifactId>antlr4-runtime</artifactId>
      <version>4.13.2</version>
    </dependency>
    <dependency>
      <groupId>org.threeten</groupId>
      <artifactId>threeten-extra</artifactId>
      <version>1.10.0</version>
    </dependency>
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.re2j</groupId>
      <artifactId>re2j</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>2.0.8</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!--
      CEL's jars run only on the newest protobuf, and an application that uses the test kit has pinned
      its own. So the published jar holds a private copy of CEL, with the protobuf classes generated
      again by the oldest protoc that we support. Without a protoc, CEL stays a plain dependency.
    -->
    <profile>
      <id>portable-cel</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <cel.sources>${project.basedir}/src/portable-cel</cel.sources>
        <cel.work>${project.build.directory}/portable-cel</cel.work>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <id>oldest-protobuf</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>copy</goal>
                </goals>
                <configuration>
                  <skip>${protoc.skip}</skip>
                  <artifactItems>
                    <artifactItem>
                      <groupId>com.google.protobuf</groupId>
                      <artifactId>protoc</artifactId>
                      <version>${protobuf.oldest}</version>
                      <type>exe</type>
                      <classifier>${protoc.platform}</classifier>
                      <destFileName>protoc.exe</destFileName>
                    </artifactItem>
                    <artifactItem>
                      <groupId>com.google.protobuf</groupId>
                      <artifactId>protobuf-java</artifactId>
                      <version>${protobuf.oldest}</version>
                      <destFileName>protobuf.jar</destFileName>
                    </artifactItem>
                  </artifactItems>
                  <outputDirectory>${cel.work}</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <version>3.1.0</version>
            <executions>
              <execution>
                <id>cel-replacements</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <skip>${protoc.skip}</skip>
                  <target>
                    <mkdir dir="${cel.work}/java"/>
                    <mkdir dir="${cel.work}/classes"/>
                    <java sourcefile="${cel.sources}/WriteDescriptors.java" fork="true" failonerror="true"
                          classpathref="maven.compile.classpath">
                      <arg value="${cel.work}/cel.binpb"/>
                    </java>
                    <chmod file="${cel.work}/protoc.exe" perm="+x"/>
                    <exec executable="${cel.work}/protoc.exe" dir="${cel.work}" failonerror="true">
                      <arg line="--descriptor_set_in=cel.binpb --java_out=java cel/expr/syntax.proto cel/expr/checked.proto"/>
                    </exec>
                    <javac srcdir="${cel.work}/java:${cel.sources}" excludes="WriteDescriptors.java"
                           destdir="${cel.work}/classes" release="${maven.compiler.release}" encoding="UTF-8"
                           fork="true" includeantruntime="false">
                      <classpath>
                        <pathelement location="${cel.work}/protobuf.jar"/>
                        <path refid="maven.compile.classpath"/>
                      </classpath>
                    </javac>
                    <jar destfile="${cel.work}/replacements.jar" basedir="${cel.work}/classes">
                      <metainf file="${cel.sources}/NOTICE"/>
                    </jar>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-jar-plugin</artifactId>
            <configuration>
              <!-- Or a second build would shade the jar that the first one shaded. -->
              <forceCreation>true</forceCreation>
            </configuration>
          </plugin>
          <plugin>
            <artifactId>maven-shade-plugin</artifactId>
            <version>3.6.1</version>
            <executions>
              <execution>
                <goals>
                  <goal>shade</goal>
                </goals>
                <configuration>
                  <skip>${protoc.skip}</skip>
                  <artifactSet>
                    <includes>
                      <include>dev.cel:*</include>
                    </includes>
                  </artifactSet>
                  <extraJars>
                    <extraJar>${cel.work}/replacements.jar</extraJar>
                  </extraJars>
                  <filters>
                    <filter>
                      <artifact>*:*</artifact>
                      <excludes>
                        <exclude>META-INF/MANIFEST.MF</exclude>
                      </excludes>
                    </filter>
                    <filter>
                      <artifact>dev.cel:*</artifact>
                      <excludes>
                        <exclude>dev/cel/optimizer/**</exclude>
                        <exclude>dev/cel/expr/**</exclude>
                        <exclude>dev/cel/common/internal/DefaultInstanceMessageFactory.class</exclude>
                      </excludes>
                    </filter>
                  </filters>
                  <relocations>
                    <relocation>
                      <pattern>dev.cel</pattern>
                      <shadedPattern>dev.understudy.stubs.internal.cel</shadedPattern>
                    </relocation>
                    <relocation>
                      <pattern>cel.parser</pattern>
                      <shadedPattern>dev.understudy.stubs.internal.cel.grammar</shadedPattern>
                    </relocation>
                  </relocations>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
