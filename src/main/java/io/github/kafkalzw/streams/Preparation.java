package io.github.kafkalzw.streams;

import io.github.kafkalzw.streams.counting.Leftovers;
import io.github.kafkalzw.streams.input.InputIds;
import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.Backlog;
import io.github.kafkalzw.streams.setup.CodecTrial;
import io.github.kafkalzw.streams.setup.Peers;
import io.github.kafkalzw.streams.setup.Route;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.streams.setup.TopicFacts;
import io.github.kafkalzw.streams.setup.TopicSetup;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The app's requests to the cluster before and between its runs of Streams, in their order. */
final class Preparation {
  private static final Logger LOG = LoggerFactory.getLogger(Preparation.class);

  private final AppConfig config;
  private final StreamsSettings settings;

  /** What one run of Streams works on. */
  record Plan(List<Topics> topics, InputIds ids) {
    List<Route> routes() {
      return topics.stream().map(Topics::route).toList();
    }
  }

  Preparation(AppConfig config) {
    this.config = config;
    this.settings = config.streams();
  }

  /** Settles the routes with the running instances, and sets up their topics. */
  Plan first(UnaryOperator<byte[]> read) throws InterruptedException {
    try (TopicAdmin admin = new TopicAdmin(settings);
        CodecTrial trial = new CodecTrial(config.lzw(), read)) {
      Set<String> existing = admin.topics();
      List<Route> wanted = config.routing().resolve(existing, LOG::info);
      List<Route> routes =
          Peers.agree(wanted, config.routing().inputs(), settings, admin, LOG::warn);
      TopicSetup setup = setup(admin);
      List<Topics> topics = setup.run(routes, trial::codecThatPays);
      new Leftovers(config.origin(), config.metricsTopic(), settings, admin)
          .report(routes, existing);
      setup.fitChangelogs(topics);
      warnOfRepeats(topics, existing, admin);
      return plan(topics, admin);
    }
  }

  /** Reads the same routes' topics anew. */
  Plan again(Plan before) {
    try (TopicAdmin admin = new TopicAdmin(settings)) {
      TopicSetup setup = setup(admin);
      List<Topics> topics = setup.run(before.routes(), input -> Optional.empty());
      setup.fitChangelogs(topics);
      Plan plan = plan(topics, admin);
      for (String input : plan.ids().replacedSince(before.ids())) {
        LOG.warn(
            "The input {} is a new topic with the old name, and is copied as any new input is.",
            input);
      }
      return plan;
    }
  }

  /**
   * One producer writes all outputs, so the zstd that one input's record needs would reach the
   * readers of the others.
   *
   * @throws AppException if those are not known to have it
   */
  void requireReadable(ProducerMode.Needed needed, Plan plan) {
    if (!needed.compressionType().equals("zstd")) {
      return;
    }
    try (CodecTrial trial = new CodecTrial(config.lzw(), UnaryOperator.identity())) {
      for (Topics other : plan.topics()) {
        String input = other.route().input();
        if (!input.equals(needed.input())
            && !other.output().setsCompression()
            && !trial.hasZstd(input)) {
          throw new AppException(
              "%s It needs zstd, which %s would get too, and its readers may lack. Nothing was skipped. Set compression.type=zstd if they have it, or else give that topic compression.type=gzip."
                  .formatted(needed.getMessage(), other.output().name()));
        }
      }
    }
  }

  List<byte[]> sampleBacklog(TopicFacts input, UnaryOperator<byte[]> read) {
    try (TopicAdmin admin = new TopicAdmin(settings);
        var consumer =
            new KafkaConsumer<>(
                settings.forReading(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      List<byte[]> sample =
          Backlog.sample(consumer, input, admin.committedOffsets(config.applicationId()), read);
      if (!sample.isEmpty()) {
        LOG.info("Training on {} records that wait in {}.", sample.size(), input.name());
      }
      return sample;
    }
  }

  /** The broker drops the offsets of an app that is stopped for long, and nothing else tells. */
  private void warnOfRepeats(List<Topics> topics, Set<String> existing, TopicAdmin admin) {
    Set<TopicPartition> outputs = new HashSet<>();
    topics.stream()
        .map(Topics::output)
        .filter(output -> existing.contains(output.name()))
        .forEach(output -> outputs.addAll(output.topicPartitions()));
    if (outputs.isEmpty()) {
      return;
    }
    // The ends come first, so that a running instance's first commit cannot fall between the two.
    Set<String> written = new HashSet<>();
    admin
        .committedEnds(outputs, admin.timeout())
        .forEach(
            (partition, end) -> {
              if (end > 0) {
                written.add(partition.topic());
              }
            });
    Set<String> read = new HashSet<>();
    admin
        .commits(config.applicationId())
        .keySet()
        .forEach(partition -> read.add(partition.topic()));
    for (Topics each : topics) {
      Route route = each.route();
      if (written.contains(route.output()) && !read.contains(route.input())) {
        LOG.warn(
            "The group {} has no offsets for {}, but {} has been written to. Records that were copied before are copied again.",
            config.applicationId(),
            route.input(),
            route.output());
      }
    }
  }

  private static Plan plan(List<Topics> topics, TopicAdmin admin) {
    return new Plan(
        topics, InputIds.read(admin, topics.stream().map(each -> each.route().input()).toList()));
  }

  private TopicSetup setup(TopicAdmin admin) {
    return new TopicSetup(
        config.direction().operation(), config.metricsTopic(), settings, admin, LOG::warn);
  }
}
