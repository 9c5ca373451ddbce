# Prometheus alert rules. List this file under rule_files. The first group is for the app's /metrics,
# and the second for that of `kafka-lzw metrics --http-port`. Commands also need --bootstrap-server.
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

      # A gap is mostly found at a start, before the first scrape, where increase() cannot see it.
      - alert: KafkaLzwSkipped
        expr: |
          kafka_lzw_skipped_offsets_total > 0
          unless kafka_lzw_skipped_offsets_total == kafka_lzw_skipped_offsets_total offset 1h
        labels:
          severity: critical
        annotations:
          summary: Retention took records of {{ $labels.topic }} before the app had read them.
          description: The app's log has the offsets.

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

  - name: kafka-lzw-fleet
    rules:
      # A writer leaves the gauge after five silent minutes. The second half, here and in the next
      # rule, holds the alert for one that writes only now and then, but at least every hour.
      - alert: KafkaLzwNoDictionary
        expr: |
          kafka_lzw_fleet_writers{reason=~"forbidden|unreachable|unsafe-topic|memory"} > 0
          or (
            max_over_time(kafka_lzw_fleet_writers{reason=~"forbidden|unreachable|unsafe-topic|memory"}[1h])
            and max_over_time(kafka_lzw_fleet_writers[1h] offset 1h)
            unless on (topic) max_over_time(kafka_lzw_fleet_writers{reason!~"forbidden|unreachable|unsafe-topic|memory"}[1h])
          )
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A writer of {{ $labels.topic }} has no dictionary ({{ $labels.reason }}), and saves far less.
          description: >-
            {{ if eq $labels.reason "memory" -}}
            It has no memory for a sample. Give it more heap, or run: kafka-lzw train --topic {{ $labels.topic }} --publish (for the app, name its output)
            {{- else -}}
            Its log names the cause. With its login, run: kafka-lzw dictionary check --command-config FILE
            {{- end }}

      # Narrow this by topic where records are too few to learn from, or known not to shrink.
      - alert: KafkaLzwNothingLearned
        expr: |
          kafka_lzw_fleet_writers{reason=~"learning|no-gain"} > 0
          or (
            max_over_time(kafka_lzw_fleet_writers{reason=~"learning|no-gain"}[1h])
            unless on (topic) max_over_time(kafka_lzw_fleet_writers{reason!~"learning|no-gain"}[1h])
          )
        for: 6h
        labels:
          severity: info
        annotations:
          summary: A writer of {{ $labels.topic }} has had no dictionary for six hours ({{ $labels.reason }}).
          description: >-
            {{ if eq $labels.reason "learning" -}}
            It may see too few records, or not live long enough. Run: kafka-lzw train --topic {{ $labels.topic }} --publish (for the app, name its output)
            {{- else -}}
            No dictionary paid. See what would: kafka-lzw compare --topic {{ $labels.topic }}
            {{- end }}

      # An app that trained on its backlog starts with a ratio that later records may miss by 30%.
      # A writer without the dictionary lowers the ratio too, and a new one would not help it.
      - alert: KafkaLzwRatioBelowFirst
        expr: |
          kafka_lzw_fleet_first_ratio * 0.6 > on (topic) group_left () (
            sum by (topic) (rate(kafka_lzw_fleet_original_bytes_total{operation="compress"}[30m]))
            / sum by (topic) (rate(kafka_lzw_fleet_compressed_bytes_total{operation="compress"}[30m]))
          )
          unless on (topic) kafka_lzw_fleet_writers{reason!="none"} > 0
        for: 45m
        labels:
          severity: warning
        annotations:
          summary: The ratio on {{ $labels.topic }} is below 60% of what dictionary {{ $labels.dictionary }} gave when it was new.
          description: >-
            The records have changed. To have the writers learn again, run:
            kafka-lzw dictionary retire {{ $labels.dictionary }}

      # The second half is for a reporter whose very first report has errors.
      - alert: KafkaLzwFleetErrors
        expr: |
          kafka_lzw_fleet_errors_total > kafka_lzw_fleet_errors_total offset 10m
          or (
            kafka_lzw_fleet_errors_total > 0
            unless kafka_lzw_fleet_errors_total offset 10m
            and on (job, instance) kafka_lzw_fleet_up offset 10m == 1
          )
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.application }} failed to {{ $labels.operation }} records of {{ $labels.topic }}."
          description: "For the cause and the offset, run: kafka-lzw metrics --topic METRICS_TOPIC --exit | grep errors"

      - alert: KafkaLzwStopped
        expr: kafka_lzw_fleet_stopped
        labels:
          severity: critical
        annotations:
          summary: An error has stopped {{ $labels.application }} on {{ $labels.topic }} ({{ $labels.cause }}).
          description: "The last line of its log says what to do. For the offset, run: kafka-lzw metrics --topic METRICS_TOPIC --exit | grep stopped"

      # A restart may change the instance, so give each metrics topic's follower a job of its own.
      - alert: KafkaLzwFleetUnseen
        expr: kafka_lzw_fleet_up == 0 or (last_over_time(kafka_lzw_fleet_up[1d]) unless on (job) kafka_lzw_fleet_up)
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} does not follow the metrics topic, so the fleet's other alerts are blind."
          description: "For the cause, run: kafka-lzw metrics --topic METRICS_TOPIC --exit"
