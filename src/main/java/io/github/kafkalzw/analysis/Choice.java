package io.github.kafkalzw.analysis;

import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A way to write a topic that a user can choose by settings.
 *
 * @param mode null where the values stay plain
 * @param compressionType the producer's {@code compression.type}
 */
record Choice(LzwConfig.@Nullable Mode mode, String compressionType) {
  /** A smaller gain over the next best is within the error of a sample. */
  static final double LEAST_GAIN = 0.02;

  /** A smaller gain may not be worth a change to every producer and consumer. */
  static final double CLEAR_GAIN = 0.10;

  /** What Kafka's own compression, a change of one line, must save to be advised. */
  static final double LEAST_GAIN_BY_KAFKA = 0.05;

  /** As a sentence names it. */
  String words() {
    if (mode == null) {
      return "compression.type=" + compressionType;
    }
    String onTop =
        compressionType.equals("none") ? "" : " with Kafka's " + compressionType + " on top";
    return lowerCase(mode) + " mode" + onTop;
  }

  /** Lines for the clients' properties. The last one sets {@code compression.type}. */
  List<String> settings(TrainingOptions options) {
    List<String> lines = new ArrayList<>();
    if (mode == null) {
      lines.add("# Producers.");
    } else {
      lines.add(
          "# Consumers, first. Where values are not Strings, set lzw.value.serde on both sides.");
      lines.add("value.deserializer=io.github.kafkalzw.serde.LzwDeserializer");
      lines.add("# Then producers.");
      lines.add("value.serializer=io.github.kafkalzw.serde.LzwSerializer");
      lines.add(LzwConfig.MODE + "=" + lowerCase(mode));
      lines.add(LzwConfig.BITS + "=" + options.bits());
      if (mode == LzwConfig.Mode.DICTIONARY) {
        addTraining(options, lines);
      }
    }
    lines.add("compression.type=" + compressionType);
    return lines;
  }

  /** The figures hold only for a dictionary that is trained as theirs was. */
  private static void addTraining(TrainingOptions options, List<String> lines) {
    if (options.version() != 1) {
      lines.add(LzwConfig.DICTIONARY_VERSION + "=" + options.version());
    }
    Exclusion exclusion = options.exclusion();
    if (!exclusion.fields().isEmpty()) {
      String fields = String.join(",", new TreeSet<>(exclusion.fields()));
      lines.add(property(LzwConfig.EXCLUDE_FIELDS, fields));
    }
    if (!exclusion.pattern().isEmpty()) {
      lines.add(property(LzwConfig.EXCLUDE_PATTERN, exclusion.pattern()));
    }
  }

  /** As a properties file spells it. */
  private static String property(String name, String value) {
    String escaped = value.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
    return name + "=" + (escaped.startsWith(" ") ? "\\" : "") + escaped;
  }

  private static String lowerCase(LzwConfig.Mode mode) {
    return mode.name().toLowerCase(Locale.ROOT);
  }
}
