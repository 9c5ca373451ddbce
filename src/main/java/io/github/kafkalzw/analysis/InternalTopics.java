package io.github.kafkalzw.analysis;

import io.github.kafkalzw.metrics.MetricsRecord;
import java.util.List;
import java.util.regex.Pattern;

/** Knows the topics that no producer of the user's writes, and that advice would not help. */
final class InternalTopics {
  static final String OURS = "kafka-lzw writes it for its own use.";

  static final String BY_NAME =
      "By its name it belongs to Kafka Streams or another tool. To measure it all the same, give"
          + " its exact name with --topic.";

  /** Those of Streams, then Connect's as its manuals name them, then MirrorMaker's. */
  private static final Pattern OF_TOOLS =
      Pattern.compile(
          "_.*|.+-.+-(changelog|repartition|subscription-(registration|response)-topic)"
              + "|.+-SUBSCRIPTION-(REGISTRATION|RESPONSE)-\\d+-topic"
              + "|(.+[-_.])?connect(-cluster)?-(configs|offsets|status)"
              + "|mm2-.+\\.internal|.+\\.checkpoints\\.internal");

  private static final Pattern APP_CHANGELOG = Pattern.compile(".+-open-window(-.+)?-changelog");
  private static final int LATEST_VALUES = 10;

  private InternalTopics() {}

  /** A guess, which the user can overrule. */
  static boolean isNamedAsOne(String topic) {
    return OF_TOOLS.matcher(topic).matches();
  }

  /** Whether it is a changelog of the app, or its latest values are metrics records. */
  static boolean isOurs(String topic, List<byte[]> values) {
    List<byte[]> latest = values.subList(Math.max(0, values.size() - LATEST_VALUES), values.size());
    return APP_CHANGELOG.matcher(topic).matches()
        || (!latest.isEmpty()
            && latest.stream().allMatch(value -> MetricsRecord.parse(value).isPresent()));
  }
}
