# What Testcontainers and docker/compose.yaml use of apache/kafka. .ci/engine adds libs to the context.
ARG JRE
FROM ${JRE}
COPY libs /opt/kafka/libs
COPY launch /opt/kafka/launch
RUN mkdir -p /etc/kafka/docker /opt/kafka/bin /opt/kafka/config /var/lib/kafka/data \
    && cd /etc/kafka/docker && ln -s /opt/kafka/launch run \
    && touch server.properties log4j2.yaml tools-log4j2.yaml \
    && for tool in topics console-producer console-consumer; do \
      ln -s /opt/kafka/launch /opt/kafka/bin/kafka-$tool.sh; done \
    && chown 1000 /opt/kafka/config /var/lib/kafka/data
USER 1000
ENV CLUSTER_ID=c3RhbmQtaW4tY2x1c3Rlcg
EXPOSE 9092
CMD ["/etc/kafka/docker/run"]
