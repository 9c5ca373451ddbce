package io.github.kafkalzw.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.conversion.BadRecordException;
import io.github.kafkalzw.streams.conversion.Fault;
import io.github.kafkalzw.streams.counting.StoppingRecord;
import io.github.kafkalzw.streams.setup.AppException;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides between a dead letter and a stop, and makes the letter. Thread-safe. */
final class DeadLetters {
  private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);

  /** Passed over by default, but not on a compacted output, where that leaves a stale value. */
  private static final Set<Fault> USUAL = Set.of(Fault.MALFORMED, Fault.TOO_LARGE, Fault.REFUSED);

  private static final int MAX_MESSAGE_CHARS = 1000;

  /** All but the cause bear the names that Kafka Streams gives to its own dead letters' headers. */
  static final String CAUSE = "lzw.errors.cause";

  static final String MESSAGE = "__streams.errors.message";
  static final String TOPIC = "__streams.errors.topic";
  static final String PARTITION = "__streams.errors.partition";
  static final String OFFSET = "__streams.errors.offset";

  private final TopicRules rules;
  private final ProducerMode mode;
  private final Set<Fault> passedOver;
  private final boolean compactedOutput;
  private final Set<Fault> logged = ConcurrentHashMap.newKeySet();

  DeadLetters(LzwConfig config, TopicRules output, TopicRules deadLetters, ProducerMode mode) {
    this.mode = mode;
    this.rules = deadLetters;
    this.compactedOutput = output.compacted();
    this.passedOver = Fault.passedOver(config, compactedOutput ? Set.of() : USUAL);
  }

  /**
   * Returns the headers of the record's dead letter: its own, then its cause and origin.
   *
   * @throws AppException if the record must not be passed over, or the topic cannot take it
   * @throws ProducerMode.Needed in its place, if a producer that compresses would get it through
   */
  Headers admit(
      Record<byte[], byte[]> record, RecordMetadata origin, BadRecordException bad, long now) {
    String problem = Objects.requireNonNullElse(bad.getMessage(), "");
    String story =
        "The record at offset %s of %s-%s cannot go to the output (%s): %s"
            .formatted(
                origin.offset(), origin.topic(), origin.partition(), bad.fault().label(), problem);
    if (!passedOver.contains(bad.fault())) {
      askForMode(origin, bad);
      throw new AppException(story + " " + howToPassOver(bad.fault()), culprit(origin, bad));
    }
    Headers headers = new RecordHeaders(record.headers().toArray());
    add(headers, CAUSE, bad.fault().label());
    add(headers, MESSAGE, problem.substring(0, Math.min(problem.length(), MAX_MESSAGE_CHARS)));
    add(headers, TOPIC, origin.topic());
    add(headers, PARTITION, origin.partition());
    add(headers, OFFSET, origin.offset());
    try {
      rules.check(record.key(), record.value(), headers, record.timestamp() - now, mode);
    } catch (BadRecordException refusal) {
      askForMode(origin, bad);
      askForMode(origin, refusal);
      throw new AppException(
          story + " The dead-letter topic cannot take it either: " + refusal.getMessage(),
          culprit(origin, bad));
    }
    if (logged.add(bad.fault())) {
      LOG.warn("{} It goes to {}, as will others like it, unlogged.", story, rules.topic());
    }
    return headers;
  }

  private static StoppingRecord culprit(RecordMetadata origin, BadRecordException bad) {
    return new StoppingRecord(origin, bad.fault().label(), bad);
  }

  private void askForMode(RecordMetadata origin, BadRecordException refusal) {
    for (ProducerMode stronger : mode.stronger()) {
      if (refusal instanceof TopicRules.OversizedException large && large.fitsIn(stronger)) {
        throw new ProducerMode.Needed(
            "The record at offset %s of %s-%s fits only in a compressed batch."
                .formatted(origin.offset(), origin.topic(), origin.partition()),
            origin.topic(),
            stronger);
      }
    }
  }

  private String howToPassOver(Fault fault) {
    Set<Fault> wider = EnumSet.of(fault);
    wider.addAll(passedOver);
    return "Nothing was skipped. To send such records to %s and go on%s, set %s=%s."
        .formatted(
            rules.topic(),
            compactedOutput
                ? ", which leaves their keys' older values in the compacted output"
                : "",
            LzwConfig.DEAD_LETTER_CAUSES,
            wider.stream().map(Fault::label).collect(Collectors.joining(",")));
  }

  private static void add(Headers headers, String name, Object value) {
    headers.add(name, value.toString().getBytes(UTF_8));
  }
}
