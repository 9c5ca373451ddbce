# Prometheus alert rules for the app's /metrics. List this file under rule_files.
groups:
  - name: kafka-lzw
    rules:
      - alert: KafkaLzwRatioFell
        expr: |
          (
            sum by (topic) (rate(kafka_lzw_original_bytes_total{operation="compress"}[15m]))
            / sum by (topic) (rate(kafka_lzw_compressed_bytes_total{operation="compress"}[15m]))
          ) < 0.7 * (
            sum by (topic) (rate(kafka_lzw_original_bytes_total{operation="compress"}[1d] offset 1h))
            / sum by (topic) (rate(kafka_lzw_compressed_bytes_total{operation="compress"}[1d] offset 1h))
          )
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The ratio on {{ $labels.topic }} is below 70% of the last day's.
          description: The records have changed. Train a new dictionary, or set lzw.dictionary.learn=continuous.

      - alert: KafkaLzwErrors
        expr: sum by (operation, topic) (increase(kafka_lzw_errors_total[10m])) > 0
        labels:
          severity: warning
        annotations:
          summary: Records of {{ $labels.topic }} failed to {{ $labels.operation }}.
          description: Each is on the dead-letter topic, with its cause in the headers.

      # Widen the range for a topic that is often quiet for longer.
      - alert: KafkaLzwNoProgress
        expr: sum by (operation, topic) (increase(kafka_lzw_records_total[15m])) == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: No instance has moved a record of {{ $labels.topic }} for 20 minutes.
          description: If the input is not quiet, the app's log says what it waits for.

      - alert: KafkaLzwNotReady
        expr: kafka_lzw_ready == 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Kafka Streams is not running on {{ $labels.instance }}.
          description: The app's log says why.

      # An app that has exited has no series, so none of the rules above can fire for it.
      - alert: KafkaLzwGone
        expr: |
          count by (operation, topic) (last_over_time(kafka_lzw_ready[1d]))
          unless count by (operation, topic) (kafka_lzw_ready)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No instance of the app on {{ $labels.topic }} answers any more.
          description: The last lines of its log say why it stopped.
