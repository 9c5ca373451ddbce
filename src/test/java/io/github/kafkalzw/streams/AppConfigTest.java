package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.settings.LzwConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AppConfigTest {
  @Test
  void theDefaultsAreExactlyOnceAndDictionaryMode() {
    AppConfig config = config(Map.of());

    assertThat(streams(config).getString("processing.guarantee")).isEqualTo("exactly_once_v2");
    assertThat(config.lzw().mode()).isEqualTo(LzwConfig.Mode.DICTIONARY);
  }

  @Test
  void itCommitsAndLingersForASecondUnlessToldOtherwise() {
    StreamsConfig usual = streams(config(Map.of()));
    StreamsConfig quick =
        streams(config(Map.of("commit.interval.ms", "100", "producer.linger.ms", "100")));

    assertThat(usual.getLong("commit.interval.ms")).isEqualTo(1_000);
    assertThat(usual.getProducerConfigs("c")).containsEntry("linger.ms", 1_000);
    assertThat(quick.getLong("commit.interval.ms")).isEqualTo(100);
    assertThat(quick.getProducerConfigs("c")).containsEntry("linger.ms", "100");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto.offset.reset", "consumer.auto.offset.reset"})
  void theUsersResetPolicyIsTheSources(String name) {
    Map.of(
            "latest", AutoOffsetReset.latest(),
            "none", AutoOffsetReset.none(),
            "by_duration:PT1H", AutoOffsetReset.byDuration(Duration.ofHours(1)))
        .forEach(
            (value, policy) ->
                assertThat(config(Map.of(name, value)).streams().offsetReset()).isEqualTo(policy));
    assertThat(config(Map.of()).streams().offsetReset()).isEqualTo(AutoOffsetReset.earliest());
  }

  @Test
  void anEmptyModeIsUnsetAndSoMeansDictionaryMode() {
    assertThat(config(Map.of("lzw.mode", "")).lzw().mode()).isEqualTo(LzwConfig.Mode.DICTIONARY);
    assertThat(config(Map.of("lzw.mode", "record")).lzw().mode()).isEqualTo(LzwConfig.Mode.RECORD);
  }

  @Test
  void anyKafkaSettingPassesThroughAndWinsOverTheAppsDefault() {
    StreamsConfig streams =
        streams(
            config(
                Map.of(
                    "processing.guarantee", "at_least_once",
                    "consumer.session.timeout.ms", "30000",
                    "producer.batch.size", "999",
                    "compression.type", "zstd")));

    assertThat(streams.getString("processing.guarantee")).isEqualTo("at_least_once");
    assertThat(streams.getMainConsumerConfigs("g", "c", 1))
        .containsEntry("session.timeout.ms", "30000")
        .containsEntry("isolation.level", "read_committed");
    assertThat(streams.getProducerConfigs("c"))
        .containsEntry("batch.size", "999")
        .containsEntry("compression.type", "zstd");
  }

  @Test
  void aConfigProviderCanSupplyAnLzwSetting(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("values"), "k=12");
    Map<String, String> settings =
        Map.of(
            "config.providers", "file",
            "config.providers.file.class",
                "org.apache.kafka.common.config.provider.FileConfigProvider",
            "lzw.bits", "${file:" + file + ":k}");

    assertThat(config(settings).lzw().bits()).isEqualTo(12);
  }

  @ParameterizedTest
  @CsvSource({
    "a, a, m, The input topic and the output topic are both a",
    "a, b, a, The input topic and the metrics topic",
    "a, b, b, The output topic and the metrics topic",
    "b-dlq, b, m, The input topic and the dead-letter topic",
    "a, _lzw_dictionaries, m, The output topic and the dictionary topic",
    "a b, c, m, The input topic 'a b' is not a valid name",
    "a, .., m, The output topic '..' is not a valid name"
  })
  void aTopicWithTwoRolesOrABadNameIsRefused(String in, String out, String metrics, String says) {
    assertThatThrownBy(() -> new AppConfig(COMPRESS, in, out, metrics, withBroker(Map.of())))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(says);
  }

  @ParameterizedTest
  @CsvSource({
    "lzw.bit, 12, lzw.bits",
    "application.id, my app, my app",
    "num.stream.threads, many, num.stream.threads",
    "num.stream.threads, 0, num.stream.threads",
    "producer.linger.ms, soon, linger.ms",
    "auto.offset.reset, first, auto.offset.reset",
    "commit.interval.ms, 60000, transaction.timeout.ms",
    "processing.exception.handler, org.example.Skip, lzw.dead.letter.causes",
    "production.exception.handler, org.example.Skip, lzw.dead.letter.causes"
  })
  void aBadSettingIsRefusedBeforeTheClusterIsTouched(String name, String value, String says) {
    assertThatThrownBy(() -> config(Map.of(name, value)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(says);
  }

  private static AppConfig config(Map<String, String> settings) {
    return new AppConfig(COMPRESS, "in", "out", "stats", withBroker(settings));
  }

  private static Map<String, String> withBroker(Map<String, String> settings) {
    Map<String, String> all = new HashMap<>(settings);
    all.put("bootstrap.servers", "unused.invalid:9092");
    return all;
  }

  private static StreamsConfig streams(AppConfig config) {
    return config.streams().forStreams(DrivenApp.anyTopics(1_000_000), null);
  }
}
