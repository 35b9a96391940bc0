FROM maven:3.9-eclipse-temurin-17 AS build
COPY . /source
RUN mvn --file /source --batch-mode --quiet -Dmaven.test.skip -pl server -am package \
 && mkdir /opt/understudy \
 && tar -xzf /source/server/target/understudy-*.tar.gz -C /opt/understudy --strip-components=1

FROM eclipse-temurin:17-jre
COPY --from=build /opt/understudy /opt/understudy
ENV PATH=/opt/understudy/bin:$PATH UNDERSTUDY_HOST=0.0.0.0 UNDERSTUDY_DEFAULT_PATH=. JAVA_OPTS=-XX:MaxRAMPercentage=60
RUN understudy --make-cache
# By number, so that Kubernetes can tell that it is not root.
USER 65532:65532
WORKDIR /data
EXPOSE 50051 50080
HEALTHCHECK --interval=5s --timeout=3s --start-period=60s CMD ["understudy-health"]
ENTRYPOINT ["understudy"]
CMD ["serve"]
