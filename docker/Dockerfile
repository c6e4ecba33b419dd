# Run `mvn package` first, and build from the project's root: docker build -f docker/Dockerfile .
FROM eclipse-temurin:21-jre
ADD cli/target/tocsin-*.tar.gz /opt/
RUN mv /opt/tocsin-* /opt/tocsin \
    && useradd --system --uid 10001 --home-dir /var/lib/tocsin --create-home tocsin
USER 10001
WORKDIR /var/lib/tocsin
ENV TOCSIN_JAVA_OPTS=-XX:MaxRAMPercentage=50
EXPOSE 9464
ENTRYPOINT ["/opt/tocsin/bin/tocsin"]
CMD ["run", "--config", "/etc/tocsin/tocsin.yaml"]
