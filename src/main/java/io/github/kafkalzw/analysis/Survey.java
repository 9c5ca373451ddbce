package io.github.kafkalzw.analysis;

import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Looks at a cluster's topics, one at a time, and keeps nothing of a sample. Not thread-safe. */
public final class Survey implements AutoCloseable {
  private static final Pattern TOPIC_NAME = Pattern.compile("[\\w.-]{1,249}");

  /** After so many in a row the cluster counts as gone, or each topic would wait in its turn. */
  private static final int MAX_TIMEOUTS = 3;

  private final LzwConfig config;
  private final BatchSampler sampler;
  private final Proof proof;
  private final Version2 version2 = new Version2();

  /** Why each is. */
  private final Map<String, String> internal = new HashMap<>();

  private int timeouts;

  public Survey(LzwConfig config) {
    this.config = config;
    this.sampler = new BatchSampler(config.client());
    this.proof = new Proof(config);
  }

  /**
   * The topics whose whole name matches a pattern, or all if there is none. A pattern that is a
   * plain name and matches nothing is kept, since a cluster does not list what the user may not
   * see.
   */
  public List<String> topics(List<Pattern> patterns) {
    List<String> named = patterns.stream().map(Pattern::pattern).toList();
    SortedSet<String> topics = new TreeSet<>();
    for (TopicListing listing : sampler.topics()) {
      String name = listing.name();
      if (patterns.isEmpty() || patterns.stream().anyMatch(p -> p.matcher(name).matches())) {
        topics.add(name);
      }
      if (listing.isInternal()) {
        internal.put(name, "It belongs to Kafka.");
      } else if (config.dictionaryTopics().contains(name)
          || InternalTopics.isOurs(name, List.of())) {
        internal.put(name, InternalTopics.OURS);
      } else if (InternalTopics.isNamedAsOne(name) && !named.contains(name)) {
        internal.put(name, InternalTopics.BY_NAME);
      }
    }
    for (Pattern pattern : patterns) {
      if (TOPIC_NAME.matcher(pattern.pattern()).matches()
          && topics.stream().noneMatch(pattern.asMatchPredicate())) {
        topics.add(pattern.pattern());
      }
    }
    return List.copyOf(topics);
  }

  /** Whatever goes wrong with one of the {@link #topics} becomes its verdict. */
  public Assessment examine(String topic) {
    String whose = internal.get(topic);
    if (whose != null) {
      return Assessment.without(topic, Verdict.INTERNAL, whose);
    }
    if (timeouts >= MAX_TIMEOUTS) {
      return Assessment.without(topic, Verdict.FAILED, "Not tried: Kafka has stopped answering.");
    }
    int timeoutsBefore = timeouts;
    timeouts = 0;
    try {
      return Appraisal.of(topic, sampler.sample(topic), config.training(), proof, version2);
    } catch (TopicAuthorizationException e) {
      return Assessment.without(topic, Verdict.FORBIDDEN, "This user lacks the READ right on it.");
    } catch (UnknownTopicOrPartitionException e) {
      return Assessment.without(topic, Verdict.MISSING, "It does not exist.");
    } catch (TimeoutException e) {
      timeouts = timeoutsBefore + 1;
      return Assessment.without(topic, Verdict.FAILED, "No answer in time: " + e.getMessage());
    } catch (KafkaException e) {
      return Assessment.without(topic, Verdict.FAILED, "It could not be read: " + e.getMessage());
    }
  }

  @Override
  public void close() {
    proof.close();
    sampler.close();
  }
}
