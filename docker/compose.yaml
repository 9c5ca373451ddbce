# Kafka, the app, sample records and the web page: `docker compose up`, then http://localhost:8080.
name: kafka-lzw

services:
  kafka:
    image: apache/kafka:4.3.1
    ports:
      - 127.0.0.1:9092:9092
    # The image drops all of its default configuration once any is given, so this is complete.
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 10s
      timeout: 30s
      start_period: 60s

  # The app never creates its input topic. Three partitions give work to three instances.
  input-topic:
    image: apache/kafka:4.3.1
    entrypoint: [/opt/kafka/bin/kafka-topics.sh]
    command: [--bootstrap-server, "kafka:19092", --create, --if-not-exists, --topic, earthquakes, --partitions, "3"]
    depends_on:
      kafka:
        condition: service_healthy

  # No name and no published port, so that `--scale app=3` works.
  app:
    build: &build
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      KAFKA_LZW_BOOTSTRAP_SERVER: kafka:19092
      KAFKA_LZW_INPUT_TOPIC: earthquakes
      KAFKA_LZW_OUTPUT_TOPIC: earthquakes-lzw
      KAFKA_LZW_METRICS_TOPIC: lzw-metrics
      KAFKA_LZW_SET_LZW_METRICS_INTERVAL_MS: "2000"
    mem_limit: 768m
    read_only: true
    # Kafka's client unpacks its codecs here and loads them, so it must allow exec.
    tmpfs: &scratch
      - /tmp:exec
    stop_grace_period: 45s
    restart: on-failure
    depends_on:
      input-topic:
        condition: service_completed_successfully

  # The page reads the metrics topic, so this one service shows every instance of the app.
  web:
    build: *build
    command: [metrics]
    environment:
      KAFKA_LZW_BOOTSTRAP_SERVER: kafka:19092
      KAFKA_LZW_METRICS_TOPIC: lzw-metrics
    ports:
      - 127.0.0.1:8080:8080
    mem_limit: 384m
    read_only: true
    tmpfs: *scratch
    healthcheck:
      test: [CMD, bash, /opt/kafka-lzw/healthcheck, /]
    depends_on:
      app:
        condition: service_healthy

  # Earthquakes from the U.S. Geological Survey; the notice beside the file has the credit.
  feed:
    image: apache/kafka:4.3.1
    entrypoint: [bash, /job/feed]
    command: [/job/records.gz]
    environment:
      BOOTSTRAP_SERVER: kafka:19092
      TOPIC: earthquakes
      RECORDS_PER_SECOND: "25"
    volumes:
      - ./feed:/job/feed:ro
      - ../src/main/resources/io/github/kafkalzw/cli/demo/usgs-earthquakes.jsonl.gz:/job/records.gz:ro
    depends_on:
      app:
        condition: service_healthy
