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
