package io.github.kafkalzw.connect;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/** A source of endless numbered records for the topic in its setting {@code topic}. */
public final class CountingSource extends SourceConnector {
  static final Schema SCHEMA =
      SchemaBuilder.struct()
          .field("number", Schema.INT64_SCHEMA)
          .field("city", Schema.STRING_SCHEMA)
          .build();

  private Map<String, String> settings;

  /** Every tenth is a tombstone. */
  static Struct value(long number) {
    return number % 10 == 9 ? null : new Struct(SCHEMA).put("number", number).put("city", "台北");
  }

  @Override
  public void start(Map<String, String> settings) {
    this.settings = settings;
  }

  @Override
  public Class<? extends Task> taskClass() {
    return Counter.class;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int maxTasks) {
    return List.of(settings);
  }

  @Override
  public void stop() {}

  @Override
  public ConfigDef config() {
    return new ConfigDef();
  }

  @Override
  public String version() {
    return "1";
  }

  public static final class Counter extends SourceTask {
    private String topic;
    private long next;

    @Override
    public void start(Map<String, String> settings) {
      topic = settings.get("topic");
    }

    @Override
    public List<SourceRecord> poll() throws InterruptedException {
      Thread.sleep(200); // The pace of the feed.
      return Stream.generate(() -> value(next++))
          .limit(100)
          .map(
              value ->
                  new SourceRecord(Map.of(), Map.of(), topic, value == null ? null : SCHEMA, value))
          .toList();
    }

    @Override
    public void stop() {}

    @Override
    public String version() {
      return "1";
    }
  }
}
