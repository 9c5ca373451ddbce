package io.github.kafkalzw.streams.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import org.apache.kafka.clients.admin.MemberDescription;

/**
 * Keeps an instance out of a group whose members have other inputs. Streams numbers its tasks by
 * the order of the inputs, so the two would mean different topics by one task. Each member shows a
 * digest of its stores' names at the end of its client id.
 */
public final class Peers {
  private static final Pattern MARK = Pattern.compile("-inputs-[0-9a-f]{8}$");
  private static final long POLL_MS = 250;

  /** For the coordinator to notice that a session has ended. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private Peers() {}

  /** What ends the client id of a member with these routes. Nothing for the unnamed store. */
  public static String mark(List<Route> routes) {
    if (routes.stream().noneMatch(Route::named)) {
      return "";
    }
    CRC32 digest = new CRC32();
    routes.forEach(route -> digest.update((route.store() + " ").getBytes(UTF_8)));
    return "-inputs-%08x".formatted(digest.getValue());
  }

  /**
   * Returns the routes with which this instance may join. Members with others get a session's time
   * to go, since they may have crashed. If they stay, a pattern yields to what it matched for them.
   *
   * @throws AppException if they stay, and their inputs cannot be taken up
   */
  public static List<Route> agree(
      List<Route> routes,
      Inputs inputs,
      StreamsSettings settings,
      TopicAdmin admin,
      Consumer<String> warn)
      throws InterruptedException {
    long deadline = System.nanoTime() + settings.sessionTimeout().plus(GRACE).toNanos();
    NavigableSet<String> theirs = new TreeSet<>();
    List<MemberDescription> others;
    do {
      others = unlike(routes, admin.members(settings.applicationId()));
      if (others.isEmpty()) {
        return routes;
      }
      others.stream()
          .flatMap(member -> member.assignment().topicPartitions().stream())
          .forEach(partition -> theirs.add(partition.topic()));
      Thread.sleep(POLL_MS);
    } while (deadline - System.nanoTime() > 0);

    List<Route> common = routes.stream().filter(route -> theirs.contains(route.input())).toList();
    if (common.isEmpty()
        || !theirs.containsAll(inputs.topics())
        || !unlike(common, others).isEmpty()) {
      throw new AppException(
          "Instances of %s are running with other inputs (%s). To change the inputs, stop all instances first."
              .formatted(settings.applicationId(), String.join(", ", theirs)));
    }
    warn.accept(
        "Not reading %s, since the running instances do not. Stop all instances and start them again to take up the pattern's other matches."
            .formatted(
                routes.stream()
                    .map(Route::input)
                    .filter(input -> !theirs.contains(input))
                    .collect(Collectors.joining(", "))));
    return common;
  }

  /** The marks of the group's members that have other routes. */
  public static Set<String> otherMarks(List<Route> routes, TopicAdmin admin, String group) {
    return unlike(routes, admin.members(group)).stream()
        .map(Peers::markOf)
        .collect(Collectors.toSet());
  }

  private static List<MemberDescription> unlike(
      List<Route> routes, Collection<MemberDescription> members) {
    String own = mark(routes);
    return members.stream().filter(member -> !markOf(member).equals(own)).toList();
  }

  private static String markOf(MemberDescription member) {
    Matcher mark = MARK.matcher(member.clientId());
    return mark.find() ? mark.group() : "";
  }
}
