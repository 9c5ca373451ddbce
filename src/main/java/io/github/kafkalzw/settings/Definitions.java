package io.github.kafkalzw.settings;

import static org.apache.kafka.common.config.ConfigDef.Range.atLeast;
import static org.apache.kafka.common.config.ConfigDef.Range.between;

import io.github.kafkalzw.frame.FrameWriter;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.serialization.Serdes;

/** Each setting's type, default and meaning, from which the manual's table is made. */
final class Definitions {
  static final ConfigDef ALL =
      new ConfigDef()
          .define(
              LzwConfig.MODE,
              ConfigDef.Type.STRING,
              null,
              SettingChecks.unsetOr(CaseInsensitiveValidString.in("record", "dictionary", "off")),
              Importance.HIGH,
              "`record` compresses each value alone, `dictionary` against a shared dictionary."
                  + " `off` writes values plain, with no checksum, and keys as ever."
                  + " Writers only. Unset means `dictionary` in the app and where"
                  + " `lzw.dictionary.path` or `lzw.dictionary.id` is set, else `record`.")
          .define(
              LzwConfig.BITS,
              ConfigDef.Type.INT,
              16,
              between(9, 20),
              Importance.MEDIUM,
              "K, from 9 to 20: a dictionary freezes at 2^K entries. A dictionary that exists"
                  + " keeps the K that it was trained with.")
          .define(
              LzwConfig.EFFORT,
              ConfigDef.Type.STRING,
              "fast",
              CaseInsensitiveValidString.in("fast", "best"),
              Importance.MEDIUM,
              "`fast` takes the longest match in the dictionary. `best` takes the cheapest path"
                  + " through the record, which is smaller and slower to write, and as fast to read."
                  + " Writers only. Keys are not affected.")
          .define(
              LzwConfig.VALUE_SERDE,
              ConfigDef.Type.CLASS,
              Serdes.StringSerde.class,
              Importance.HIGH,
              "The class of the `Serde` that is wrapped for values.")
          .define(
              LzwConfig.VALUE_SERIALIZER,
              ConfigDef.Type.CLASS,
              null,
              Importance.HIGH,
              "The class of the `Serializer` that is wrapped for values. Writers prefer it to"
                  + " `lzw.value.serde`.")
          .define(
              LzwConfig.VALUE_DESERIALIZER,
              ConfigDef.Type.CLASS,
              null,
              Importance.HIGH,
              "The class of the `Deserializer` that is wrapped for values. Readers prefer it to"
                  + " `lzw.value.serde`.")
          .define(
              LzwConfig.KEY_SERDE,
              ConfigDef.Type.CLASS,
              Serdes.StringSerde.class,
              Importance.LOW,
              "The class of the `Serde` that is wrapped for keys.")
          .define(
              LzwConfig.KEY_SERIALIZER,
              ConfigDef.Type.CLASS,
              null,
              Importance.LOW,
              "As `lzw.value.serializer`, for keys.")
          .define(
              LzwConfig.KEY_DESERIALIZER,
              ConfigDef.Type.CLASS,
              null,
              Importance.LOW,
              "As `lzw.value.deserializer`, for keys.")
          .define(
              LzwConfig.DICTIONARY_PATH,
              ConfigDef.Type.STRING,
              null,
              Importance.MEDIUM,
              "A dictionary file, a folder of them, or `classpath:` and the name of either."
                  + " Readers look here before they ask the topic. With one file, writers use it"
                  + " and need no broker.")
          .define(
              LzwConfig.DICTIONARY_TOPIC,
              ConfigDef.Type.LIST,
              "_lzw_dictionaries",
              SettingChecks::topicList,
              Importance.MEDIUM,
              "Where dictionaries are published. Of a list, the first is written and all are"
                  + " read, for mirrors that rename topics.")
          .define(
              LzwConfig.DICTIONARY_LEARN,
              ConfigDef.Type.STRING,
              "once",
              CaseInsensitiveValidString.in("off", "once", "continuous"),
              Importance.MEDIUM,
              "`off` trains nothing and writes with the topic's current dictionary, if it has"
                  + " one. `once` grows a dictionary and then leaves it static. `continuous` also"
                  + " follows drift.")
          .define(
              LzwConfig.LEARN_INTERVAL_MS,
              ConfigDef.Type.LONG,
              600_000L,
              atLeast(0),
              Importance.LOW,
              "With `continuous`, the least time between two looks for drift, and between a"
                  + " change of dictionary and the next look.")
          .define(
              LzwConfig.DICTIONARY_VERSION,
              ConfigDef.Type.INT,
              1,
              between(1, 2),
              Importance.MEDIUM,
              "`2` lets training make dictionaries of version 2, which compress better. Readers"
                  + " before 1.2 cannot read them, so upgrade every reader first. A writer uses its"
                  + " topic's current dictionary, whichever version that has.")
          .define(
              LzwConfig.EXCLUDE_FIELDS,
              ConfigDef.Type.LIST,
              null,
              SettingChecks::jsonKeys,
              Importance.MEDIUM,
              "JSON keys, at any depth, whose values are not learned. Every learning writer of a"
                  + " topic needs it.")
          .define(
              LzwConfig.EXCLUDE_PATTERN,
              ConfigDef.Type.STRING,
              null,
              SettingChecks::exclusionPattern,
              Importance.MEDIUM,
              "A regular expression over the record's bytes, whose matches are not learned. The"
                  + " part of an e-mail address before the @ never is.")
          .define(
              LzwConfig.DICTIONARY_ID,
              ConfigDef.Type.STRING,
              null,
              SettingChecks::dictionaryId,
              Importance.LOW,
              "Write with this dictionary, and learn none. Eight hex digits, as `dictionary list`"
                  + " prints them.")
          .define(
              LzwConfig.DICTIONARY_WAIT_MS,
              ConfigDef.Type.INT,
              20_000,
              atLeast(100),
              Importance.LOW,
              "The longest that a reader waits for a dictionary, and a command for the dictionary"
                  + " topic. Keep it below `max.poll.interval.ms`.")
          .define(
              LzwConfig.MAX_RECORD_BYTES,
              ConfigDef.Type.INT,
              16 << 20,
              between(1, FrameWriter.MAX_LIMIT),
              Importance.LOW,
              "The largest record, before compression, that is written or read. At most 512 MiB.")
          .define(
              LzwConfig.CHECKSUM,
              ConfigDef.Type.BOOLEAN,
              false,
              Importance.LOW,
              "Frame every value that is not empty, and add a CRC32C. Writers only.")
          .define(
              LzwConfig.METRICS_TOPIC,
              ConfigDef.Type.STRING,
              null,
              SettingChecks::topic,
              Importance.LOW,
              "A value serde also reports to this topic and to JMX.")
          .define(
              LzwConfig.METRICS_INTERVAL_MS,
              ConfigDef.Type.LONG,
              5_000L,
              atLeast(100),
              Importance.LOW,
              "The length of a metrics window.")
          .define(
              LzwConfig.DEAD_LETTER_CAUSES,
              ConfigDef.Type.LIST,
              null,
              SettingChecks.eachOf(
                  "malformed", "too-large", "refused", "missing-dictionary", "newer-format"),
              Importance.LOW,
              "Which bad records the app and the exception handler pass over to the dead-letter"
                  + " topic; any other stops them. A list, which may be empty, of `malformed`,"
                  + " `too-large`, `refused`, `missing-dictionary` and `newer-format`. Unset means"
                  + " the first three in the app, none on a compacted output, and `malformed` in"
                  + " the handler.");

  private Definitions() {}
}
