package io.github.kafkalzw.topics;

import io.github.kafkalzw.diagnosis.Answers;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/**
 * A topic to create, with the settings that it must have and those that it should have. Immutable.
 *
 * <p>A refusal names its setting in free text, if at all. So the request is made again without each
 * choice of the optional settings, smallest first. That is up to 2^n requests: keep them few.
 *
 * @param replicas 0 or less for the cluster's default
 * @param optional the least important first, since those are left out first
 */
public record TopicRequest(
    String name,
    int partitions,
    short replicas,
    Map<String, String> required,
    List<OptionalSetting> optional) {

  /** Matched exactly: later clients derive the errors for rights and replicas from one of these. */
  private static final Set<Class<?>> REFUSALS =
      Set.of(
          PolicyViolationException.class,
          InvalidConfigurationException.class,
          InvalidRequestException.class);

  /**
   * A topic that has been created.
   *
   * @param answer the controller's, which holds the topic's settings
   * @param warning for the caller to log, if anything was left out: what, why, and at what risk
   */
  public record Created(
      CreateTopicsResult answer, List<OptionalSetting> leftOut, Optional<String> warning) {}

  /** Copies the settings. */
  public TopicRequest {
    required = Map.copyOf(required);
    optional = List.copyOf(optional);
  }

  /**
   * Creates the topic with as many of the optional settings as the cluster allows.
   *
   * @param timeout for all requests together
   * @throws KafkaException Kafka's own, unwrapped: {@code TopicExistsException}, {@code
   *     TimeoutException}, the refusal of the required settings alone, and so on
   */
  public Created create(Admin admin, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    String firstRefusal = "";
    for (List<OptionalSetting> leftOut : choices()) {
      try {
        CreateTopicsResult answer = send(admin, without(leftOut), deadline);
        return new Created(answer, leftOut, warning(leftOut, firstRefusal));
      } catch (KafkaException e) {
        if (e instanceof UnsupportedVersionException && replicas <= 0) {
          // Below version 4 a request must name a number, and the admin client has sent nothing.
          return new TopicRequest(name, partitions, (short) 1, required, optional)
              .create(admin, Duration.ofNanos(deadline - System.nanoTime()));
        }
        if (!REFUSALS.contains(e.getClass()) || leftOut.size() == optional.size()) {
          throw e;
        }
        if (leftOut.isEmpty()) {
          firstRefusal = Objects.requireNonNullElse(e.getMessage(), e.toString());
        }
      }
    }
    throw new AssertionError("The last choice leaves everything out");
  }

  private List<List<OptionalSetting>> choices() {
    return IntStream.range(0, 1 << optional.size())
        .mapToObj(
            bits ->
                IntStream.range(0, optional.size())
                    .filter(index -> (bits >> index & 1) == 1)
                    .mapToObj(optional::get)
                    .toList())
        .sorted(Comparator.comparingInt(List::size))
        .toList();
  }

  private NewTopic without(List<OptionalSetting> leftOut) {
    Map<String, String> settings = new HashMap<>(required);
    for (OptionalSetting setting : optional) {
      String value = leftOut.contains(setting) ? setting.fallback() : setting.value();
      if (value != null) {
        settings.put(setting.name(), value);
      }
    }
    return new NewTopic(name, Optional.of(partitions), Optional.of(replicas).filter(n -> n > 0))
        .configs(settings);
  }

  private Optional<String> warning(List<OptionalSetting> leftOut, String refusal) {
    if (leftOut.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "Topic %s was created without all its settings, since the cluster refused them (%s). %s"
            .formatted(
                name,
                refusal.strip().replaceAll("\\s+", " ").replaceFirst("\\.$", ""),
                leftOut.stream().map(OptionalSetting::loss).collect(Collectors.joining(" "))));
  }

  private static CreateTopicsResult send(Admin admin, NewTopic topic, long deadline) {
    long millis = Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()));
    var options = new CreateTopicsOptions().timeoutMs((int) Math.min(Integer.MAX_VALUE, millis));
    CreateTopicsResult answer = admin.createTopics(List.of(topic), options);
    Answers.await(answer.all(), Duration.ofMillis(millis));
    return answer;
  }
}
