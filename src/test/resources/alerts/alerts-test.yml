# Run with: promtool test rules src/test/resources/alerts/alerts-test.yml
rule_files:
  - ../../../../docker/alerts.yml

tests:
  - name: the ratio falls from 5 to 2 on one topic, and to 4 on another
    interval: 1m
    input_series:
      - series: kafka_lzw_original_bytes_total{operation="compress",topic="orders"}
        values: 0+1000x240
      - series: kafka_lzw_compressed_bytes_total{operation="compress",topic="orders"}
        values: 0+200x180 36500+500x59
      - series: kafka_lzw_original_bytes_total{operation="compress",topic="logs"}
        values: 0+1000x240
      - series: kafka_lzw_compressed_bytes_total{operation="compress",topic="logs"}
        values: 0+200x180 36250+250x59
    alert_rule_test:
      - eval_time: 180m
        alertname: KafkaLzwRatioFell
      - eval_time: 220m
        alertname: KafkaLzwRatioFell
        exp_alerts:
          - exp_labels: {severity: warning, topic: orders}
            exp_annotations:
              summary: The ratio on orders is below 70% of the last day's.
              description: The records have changed. Train a new dictionary, or set lzw.dictionary.learn=continuous.

  - name: one bad record
    interval: 1m
    input_series:
      - series: kafka_lzw_errors_total{operation="decompress",topic="orders"}
        values: 0+0x9 1+0x30
    alert_rule_test:
      - eval_time: 9m
        alertname: KafkaLzwErrors
      - eval_time: 11m
        alertname: KafkaLzwErrors
        exp_alerts:
          - exp_labels: {severity: warning, operation: decompress, topic: orders}
            exp_annotations:
              summary: Records of orders failed to decompress.
              description: Each is on the dead-letter topic, with its cause in the headers.
      - eval_time: 25m
        alertname: KafkaLzwErrors

  - name: a spare instance idles, and then the busy one stalls
    interval: 1m
    input_series:
      - series: kafka_lzw_records_total{operation="compress",topic="orders",instance="a"}
        values: 0+10x30 300+0x30
      - series: kafka_lzw_records_total{operation="compress",topic="orders",instance="b"}
        values: 0+0x61
    alert_rule_test:
      - eval_time: 30m
        alertname: KafkaLzwNoProgress
      - eval_time: 55m
        alertname: KafkaLzwNoProgress
        exp_alerts:
          - exp_labels: {severity: warning, operation: compress, topic: orders}
            exp_annotations:
              summary: No instance has moved a record of orders for 20 minutes.
              description: If the input is not quiet, the app's log says what it waits for.

  - name: a short rebalance, a long wait, and then the process exits
    interval: 1m
    input_series:
      - series: kafka_lzw_ready{operation="compress",topic="orders",instance="a"}
        values: 1 0 0 1 0+0x15 stale
    alert_rule_test:
      - eval_time: 2m
        alertname: KafkaLzwNotReady
      - eval_time: 15m
        alertname: KafkaLzwNotReady
        exp_alerts:
          - exp_labels: {severity: critical, operation: compress, topic: orders, instance: a}
            exp_annotations:
              summary: Kafka Streams is not running on a.
              description: The app's log says why.
      - eval_time: 15m
        alertname: KafkaLzwGone
      - eval_time: 30m
        alertname: KafkaLzwGone
        exp_alerts:
          - exp_labels: {severity: critical, operation: compress, topic: orders}
            exp_annotations:
              summary: No instance of the app on orders answers any more.
              description: The last lines of its log say why it stopped.

  - name: one writer is denied, one is out of memory, one has a short outage, and two do no harm
    interval: 1m
    input_series:
      - series: kafka_lzw_fleet_writers{topic="orders",reason="forbidden"}
        values: 1+0x400
      - series: kafka_lzw_fleet_writers{topic="logs",reason="memory"}
        values: 2+0x400
      - series: kafka_lzw_fleet_writers{topic="logs",reason="unreachable"}
        values: 1+0x6 stale
      - series: kafka_lzw_fleet_writers{topic="logs",reason="configured"}
        values: 1+0x400
      - series: kafka_lzw_fleet_writers{topic="logs",reason="none"}
        values: 1+0x400
      - series: kafka_lzw_fleet_writers{topic="audit",reason="learning"}
        values: 1+0x400
      - series: kafka_lzw_fleet_writers{topic="images",reason="no-gain"}
        values: 1+0x400
    alert_rule_test:
      - eval_time: 9m
        alertname: KafkaLzwNoDictionary
      - eval_time: 11m
        alertname: KafkaLzwNoDictionary
        exp_alerts:
          - exp_labels: {severity: warning, topic: orders, reason: forbidden}
            exp_annotations:
              summary: A writer of orders has no dictionary (forbidden), and saves far less.
              description: "Its log names the cause. With its login, run: kafka-lzw dictionary check --command-config FILE"
          - exp_labels: {severity: warning, topic: logs, reason: memory}
            exp_annotations:
              summary: A writer of logs has no dictionary (memory), and saves far less.
              description: "It has no memory for a sample. Give it more heap, or run: kafka-lzw train --topic logs --publish (for the app, name its output)"
      - eval_time: 359m
        alertname: KafkaLzwNothingLearned
      - eval_time: 361m
        alertname: KafkaLzwNothingLearned
        exp_alerts:
          - exp_labels: {severity: info, topic: audit, reason: learning}
            exp_annotations:
              summary: A writer of audit has had no dictionary for six hours (learning).
              description: "It may see too few records, or not live long enough. Run: kafka-lzw train --topic audit --publish (for the app, name its output)"
          - exp_labels: {severity: info, topic: images, reason: no-gain}
            exp_annotations:
              summary: A writer of images has had no dictionary for six hours (no-gain).
              description: "No dictionary paid. See what would: kafka-lzw compare --topic images"

  - name: of a first ratio of 8, orders keeps 4, logs keeps 5, and audit has a writer that is denied
    interval: 1m
    input_series:
      - series: kafka_lzw_fleet_first_ratio{topic="orders",dictionary="00c0ffee"}
        values: 8+0x150
      - series: kafka_lzw_fleet_original_bytes_total{operation="compress",topic="orders",application="a"}
        values: 0+1000x150
      - series: kafka_lzw_fleet_compressed_bytes_total{operation="compress",topic="orders",application="a"}
        values: 0+125x60 7750+250x89
      - series: kafka_lzw_fleet_first_ratio{topic="logs",dictionary="0000beef"}
        values: 8+0x150
      - series: kafka_lzw_fleet_original_bytes_total{operation="compress",topic="logs",application="a"}
        values: 0+1000x150
      - series: kafka_lzw_fleet_compressed_bytes_total{operation="compress",topic="logs",application="a"}
        values: 0+200x150
      - series: kafka_lzw_fleet_first_ratio{topic="audit",dictionary="0000cafe"}
        values: 8+0x150
      - series: kafka_lzw_fleet_original_bytes_total{operation="compress",topic="audit",application="a"}
        values: 0+1000x150
      - series: kafka_lzw_fleet_compressed_bytes_total{operation="compress",topic="audit",application="a"}
        values: 0+500x150
      - series: kafka_lzw_fleet_writers{topic="audit",reason="forbidden"}
        values: 1+0x150
      - series: kafka_lzw_fleet_writers{topic="orders",reason="none"}
        values: 1+0x150
    alert_rule_test:
      - eval_time: 100m
        alertname: KafkaLzwRatioBelowFirst
      - eval_time: 140m
        alertname: KafkaLzwRatioBelowFirst
        exp_alerts:
          - exp_labels: {severity: warning, topic: orders, dictionary: 00c0ffee}
            exp_annotations:
              summary: The ratio on orders is below 60% of what dictionary 00c0ffee gave when it was new.
              description: "The records have changed. To have the writers learn again, run: kafka-lzw dictionary retire 00c0ffee"

  - name: old errors are no news, but a new reporter's first are; an app stops; then the follower ends
    interval: 1m
    input_series:
      - series: kafka_lzw_fleet_up{instance="m"}
        values: 1+0x40 stale
      - series: kafka_lzw_fleet_errors_total{instance="m",operation="compress",topic="logs",application="old"}
        values: 7+0x34 8+0x5 stale
      - series: kafka_lzw_fleet_errors_total{instance="m",operation="decompress",topic="orders",application="new"}
        values: _x20 1+0x20 stale
      - series: kafka_lzw_fleet_stopped{operation="decompress",topic="orders",application="new",cause="malformed"}
        values: _x20 1+0x5 stale
    alert_rule_test:
      - eval_time: 5m
        alertname: KafkaLzwFleetErrors
      - eval_time: 21m
        alertname: KafkaLzwFleetErrors
        exp_alerts:
          - exp_labels: {severity: warning, instance: m, operation: decompress, topic: orders, application: new}
            exp_annotations:
              summary: new failed to decompress records of orders.
              description: "For the cause and the offset, run: kafka-lzw metrics --topic METRICS_TOPIC --exit | grep errors"
      - eval_time: 36m
        alertname: KafkaLzwFleetErrors
        exp_alerts:
          - exp_labels: {severity: warning, instance: m, operation: compress, topic: logs, application: old}
            exp_annotations:
              summary: old failed to compress records of logs.
              description: "For the cause and the offset, run: kafka-lzw metrics --topic METRICS_TOPIC --exit | grep errors"
      - eval_time: 21m
        alertname: KafkaLzwStopped
        exp_alerts:
          - exp_labels: {severity: critical, operation: decompress, topic: orders, application: new, cause: malformed}
            exp_annotations:
              summary: An error has stopped new on orders (malformed).
              description: "The last line of its log says what to do. For the offset, run: kafka-lzw metrics --topic METRICS_TOPIC --exit | grep stopped"
      - eval_time: 30m
        alertname: KafkaLzwStopped
      - eval_time: 45m
        alertname: KafkaLzwFleetUnseen
      - eval_time: 55m
        alertname: KafkaLzwFleetUnseen
        exp_alerts:
          - exp_labels: {severity: warning, instance: m}
            exp_annotations:
              summary: m does not follow the metrics topic, so the fleet's other alerts are blind.
              description: "For the cause, run: kafka-lzw metrics --topic METRICS_TOPIC --exit"

  - name: jobs that write every 50 minutes; audit's is given its right at the fourth run, and once's has no second
    interval: 1m
    input_series:
      - series: kafka_lzw_fleet_writers{topic="orders",reason="forbidden"}
        values: &runs >-
          1+0x4 stale _x44 1+0x4 stale _x44 1+0x4 stale _x44 1+0x4 stale _x44
          1+0x4 stale _x44 1+0x4 stale _x44 1+0x4 stale _x44 1+0x4 stale
      - series: kafka_lzw_fleet_writers{topic="logs",reason="learning"}
        values: *runs
      - series: kafka_lzw_fleet_writers{topic="audit",reason="forbidden"}
        values: 1+0x4 stale _x44 1+0x4 stale _x44 1+0x4 stale
      - series: kafka_lzw_fleet_writers{topic="audit",reason="none"}
        values: _x150 1+0x4 stale
      - series: kafka_lzw_fleet_writers{topic="once",reason="unreachable"}
        values: _x100 1+0x4 stale
    alert_rule_test:
      - eval_time: 55m
        alertname: KafkaLzwNoDictionary
      - eval_time: 158m
        alertname: KafkaLzwNoDictionary
        exp_alerts:
          - exp_labels: {severity: warning, topic: orders, reason: forbidden}
            exp_annotations:
              summary: A writer of orders has no dictionary (forbidden), and saves far less.
              description: "Its log names the cause. With its login, run: kafka-lzw dictionary check --command-config FILE"
      - eval_time: 365m
        alertname: KafkaLzwNothingLearned
        exp_alerts:
          - exp_labels: {severity: info, topic: logs, reason: learning}
            exp_annotations:
              summary: A writer of logs has had no dictionary for six hours (learning).
              description: "It may see too few records, or not live long enough. Run: kafka-lzw train --topic logs --publish (for the app, name its output)"

  - name: the follower starts again at another address
    interval: 1m
    input_series:
      - series: kafka_lzw_fleet_up{job="fleet",instance="old"}
        values: 1+0x10 stale
      - series: kafka_lzw_fleet_up{job="fleet",instance="new"}
        values: _x12 0 1+0x30
    alert_rule_test:
      - eval_time: 30m
        alertname: KafkaLzwFleetUnseen

  - name: a gap that was counted before the first scrape
    interval: 1m
    input_series:
      - series: kafka_lzw_skipped_offsets_total{operation="compress",topic="orders"}
        values: 150+0x90
      - series: kafka_lzw_skipped_offsets_total{operation="compress",topic="clicks"}
        values: 0+0x90
    alert_rule_test:
      - eval_time: 1m
        alertname: KafkaLzwSkipped
        exp_alerts:
          - exp_labels: {severity: critical, operation: compress, topic: orders}
            exp_annotations:
              summary: Retention took records of orders before the app had read them.
              description: The app's log has the offsets.
      - eval_time: 70m
        alertname: KafkaLzwSkipped
