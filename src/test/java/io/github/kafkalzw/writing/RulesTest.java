package io.github.kafkalzw.writing;

import static io.github.kafkalzw.writing.WriterState.Role.FOLLOWS;
import static io.github.kafkalzw.writing.WriterState.Role.LEARNS;
import static io.github.kafkalzw.writing.WriterState.Role.PINNED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.store.Copy;
import io.github.kafkalzw.store.Copy.Presence;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Finding;
import io.github.kafkalzw.store.Replication;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.writing.WriterState.Role;
import io.github.kafkalzw.writing.WriterState.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The writer's rules as tables. Time is a number, and nothing here has a thread or a socket. */
class RulesTest {
  private static final DictionaryHash A = new DictionaryHash("a".repeat(64));
  private static final DictionaryHash B = new DictionaryHash("b".repeat(64));

  /** The clock may wrap round, so the tests stand where it does. */
  private static final long NOW = Long.MAX_VALUE - 1_000;

  static Stream<Arguments> cases() {
    return Stream.of(
        row("all is well", w -> w, "grant, train"),
        row(
            "a first dictionary is learned",
            w -> w.holds(null).pointsAt(null),
            "suspend learning, train"),
        row(
            "one that follows waits for it",
            w -> w.as(FOLLOWS).holds(null).pointsAt(null),
            "suspend learning"),
        row("the current one is adopted", w -> w.holds(null), "suspend learning, adopt a"),
        row("the next is adopted while the last serves", w -> w.pointsAt(B), "grant, adopt b"),
        row("but not in its first 500 ms", w -> w.pointsAt(B).seenFor(B, 499), "grant, wake"),
        row("nor is one used in them", w -> w.seenFor(A, 499), "suspend learning, wake, train"),
        row(
            "a frozen writer wakes with no permit",
            w -> w.lookedAgo(70_000),
            "suspend unreachable"),
        row(
            "silence ends none before its minute",
            w -> w.lookedAgo(59_999).trouble(Fallback.UNREACHABLE),
            "grant"),
        row("a refusal ends it at once", w -> w.trouble(Fallback.FORBIDDEN), "suspend forbidden"),
        row(
            "a loss that was seen before the silence ends it",
            w -> w.is(A, Presence.LISTED).trouble(Fallback.UNREACHABLE),
            "suspend unreachable"),
        row("a topic that is not yet judged ends it", w -> w.unjudged(), "suspend learning"),
        row(
            "and silence does not bring it back",
            w -> w.unjudged().trouble(Fallback.UNREACHABLE),
            "suspend unreachable"),
        row(
            "nothing is done on such a topic",
            w -> w.unjudged().idle().is(A, Presence.ABSENT).pointsAt(B),
            "suspend learning"),
        row(
            "a lost one is restored",
            w -> w.is(A, Presence.ABSENT).pointsAt(null),
            "suspend unreachable, restore a"),
        row(
            "or the writer says why it is not",
            w -> w.is(A, Presence.ABSENT).pointsAt(null).setback(Fallback.FORBIDDEN),
            "suspend forbidden, restore a"),
        row("and then pointed at again", w -> w.pointsAt(null), "grant, point a"),
        row(
            "a former one is restored too",
            w -> w.wrote(B).is(B, Presence.ABSENT),
            "grant, restore b, train"),
        row(
            "restoring comes before adopting",
            w -> w.is(A, Presence.ABSENT).pointsAt(B),
            "suspend unreachable, restore a, adopt b"),
        row(
            "a doubtful one is read back first",
            w -> w.is(A, Presence.LISTED),
            "suspend unreachable, read a, train"),
        row("a routine reading stops nothing", w -> w.readAgo(300_000), "grant, read a, train"),
        row(
            "one whose id is taken is dropped",
            w -> w.is(A, Presence.ID_TAKEN).pointsAt(null),
            "set aside, forget a, suspend learning, train"),
        row(
            "a frail topic stops writing and learning",
            w -> w.unsafe(A).unsafeHome(),
            "suspend unsafe-topic, stop sampling"),
        row(
            "a pin is judged by the topic that it lies on",
            w -> w.as(PINNED).unsafe(A),
            "suspend unsafe-topic"),
        row("and by no other", w -> w.as(PINNED).unsafeHome(), "grant"),
        row(
            "a pin that is not there is searched for",
            w -> w.as(PINNED).holds(null).pointsAt(null),
            "suspend learning, locate"),
        row(
            "a retired one is given up",
            w -> w.stands(A, Standing.RETIRED),
            "set aside, suspend learning, train"),
        row(
            "a retired pin too",
            w -> w.as(PINNED).stands(A, Standing.RETIRED),
            "set aside, suspend configured"),
        row(
            "a retired one is still restored",
            w -> w.wrote(B).stands(B, Standing.RETIRED).is(B, Presence.ABSENT),
            "grant, restore b, train"),
        row(
            "a deleted one never is",
            w -> w.wrote(B).stands(B, Standing.DELETED).is(B, Presence.ABSENT),
            "forget b, grant, train"),
        row(
            "a pointer to a retired one is moved back",
            w -> w.pointsAt(B).stands(B, Standing.RETIRED),
            "grant, point a"),
        row("a candidate is published", w -> w.trains(A, new Action.Publish()), "grant, publish"),
        row("and then pointed at", w -> w.trains(A, new Action.Point(B, 1)), "grant, point b"),
        row(
            "unless it has been overtaken",
            w -> w.trains(null, new Action.Publish()),
            "grant, drop training"),
        row("one training runs at a time", w -> w.trains(A, null), "grant"),
        row(
            "nothing is trained while the cluster is down",
            w -> w.holds(null).pointsAt(null).trouble(Fallback.UNREACHABLE),
            "suspend unreachable"),
        row(
            "a full heap stops adopting and sampling",
            w -> w.holds(null).full(),
            "suspend memory, stop sampling"),
        row(
            "a training in vain is the reason",
            w -> w.holds(null).pointsAt(null).setback(Fallback.NO_GAIN),
            "suspend no-gain, train"),
        row("an idle writer goes", w -> w.idle(), "grant, close"),
        row(
            "but not with a last copy",
            w -> w.idle().wrote(B).is(B, Presence.ABSENT),
            "grant, restore b, stop sampling"),
        row("nor while it cannot tell", w -> w.idle().trouble(Fallback.UNREACHABLE), "grant"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void theRulesGiveTheseActions(String name, UnaryOperator<World> change, String actions) {
    assertThat(change.apply(new World()).decide())
        .map(RulesTest::inWords)
        .containsExactly(actions.split(", "));
  }

  /** The table that the writers in other languages pass too. */
  static Stream<List<String>> following() throws IOException {
    return Files.readAllLines(Path.of("src/test/resources/golden/following.tsv")).stream()
        .filter(line -> !line.startsWith("#"))
        .map(line -> List.of(line.split("\t")));
  }

  @ParameterizedTest
  @MethodSource("following")
  void aWriterThatOnlyFollowsPassesTheGoldenTable(List<String> row) {
    var world = new World().as(FOLLOWS).lookedAgo(Long.parseLong(row.get(1)));
    if (!row.get(2).equals("ok")) {
      world.trouble(Fallback.valueOf(constant(row.get(2))));
    }
    if (row.get(3).equals("delete")
        || Replication.areTooFew(Integer.parseInt(row.get(4)), Integer.parseInt(row.get(5)))) {
      world.unsafeHome().unsafe(A).unsafe(B);
    }
    world.holds(named(row.get(6))).pointsAt(named(row.get(7)));
    for (DictionaryHash hash : List.of(A, B)) {
      String[] cell = row.get(hash.equals(A) ? 8 : 9).split(" ", -1);
      world.is(hash, Presence.valueOf(constant(cell[0])));
      world.stands(hash, Standing.valueOf(constant(cell[1])));
      world.seenFor(hash, Long.parseLong(cell[2]));
      if (hash.equals(world.pointer) && !Set.of("listed", "read-back").contains(cell[0])) {
        world.pointsAt(null);
      }
    }

    List<String> actions = world.decide().stream().map(RulesTest::inWords).toList();

    String verdict = row.get(10);
    assertThat(actions).contains(verdict.equals(row.get(6)) ? "grant" : "suspend " + verdict);
    assertThat(
            actions.stream()
                .filter(a -> a.matches("(adopt|read) ."))
                .map(a -> a.split(" ", -1)[1])
                .distinct()
                .collect(Collectors.joining(" ")))
        .isEqualTo(row.get(11).replace("-", ""));
  }

  @Test
  void aPermitEndsAMinuteAfterItsLookBeganWhateverElseRuns() {
    var grant = (Action.Grant) new World().lookedAgo(10_000).decide().get(0);
    var permit = new Permit(SampleDictionaries.ORDERS, grant.until());

    assertThat(permit.at(NOW + nanos(49_999))).isNotNull();
    assertThat(permit.at(NOW + nanos(50_000))).isNull();
  }

  @Test
  void inNoStateIsADoubtfulDictionaryPermitted() {
    var random = new Random(1);
    int granted = 0;
    for (int i = 0; i < 100_000; i++) {
      var world =
          new World()
              .as(pick(random, Role.values()))
              .pointsAt(pick(random, A, B, null))
              .is(A, pick(random, Presence.values()))
              .stands(A, pick(random, Standing.values()))
              .seenFor(A, pick(random, 0, 499, 500))
              .lookedAgo(pick(random, 0, 59_999, 60_000))
              .trouble(pick(random, null, Fallback.UNREACHABLE, Fallback.FORBIDDEN));
      if (random.nextBoolean()) {
        world.unsafe(A);
      }
      world.isJudged = random.nextBoolean();
      Copy copy = world.copies.get(A);
      boolean isSure =
          copy.presence() == Presence.READ_BACK
              && copy.standing() == Standing.IN_SERVICE
              && copy.risk().isEmpty()
              && NOW - copy.usableFrom().nanos() >= 0
              && NOW - world.takenAt < nanos(60_000)
              && world.isJudged
              && world.trouble != Fallback.FORBIDDEN;
      assertThat(world.decide())
          .filteredOn(action -> action instanceof Action.Grant || action instanceof Action.Suspend)
          .singleElement()
          .isInstanceOf(isSure ? Action.Grant.class : Action.Suspend.class);
      granted += isSure ? 1 : 0;
    }
    assertThat(granted).isPositive();
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static Arguments row(String name, UnaryOperator<World> change, String actions) {
    return Arguments.of(name, change, actions);
  }

  private static DictionaryHash named(String letter) {
    return letter.equals("-") ? null : new DictionaryHash(letter.repeat(64));
  }

  private static String constant(String label) {
    return label.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static long nanos(long millis) {
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }

  private static String inWords(Action action) {
    if (action instanceof Action.Suspend suspend) {
      return "suspend " + suspend.reason().label();
    }
    String verb =
        action
            .getClass()
            .getSimpleName()
            .replaceAll("(?<=.)([A-Z])", " $1")
            .toLowerCase(Locale.ROOT)
            .replace(" back", "");
    Matcher hash = Pattern.compile("hash=(.)").matcher(action.toString());
    return hash.find() ? verb + " " + hash.group(1) : verb;
  }

  /** Until it is changed: a learning writer holds A, which is current, and all is well. */
  static final class World {
    private static final Optional<Finding> FRAIL =
        Optional.of(new Finding(Finding.Kind.SETTING, "It deletes.", ""));

    final Map<DictionaryHash, Copy> copies = new HashMap<>();
    final Set<DictionaryHash> former = new HashSet<>();
    Role role = LEARNS;
    DictionaryHash held = A;
    DictionaryHash pointer = A;
    long takenAt = NOW;
    long readAt = NOW;
    Fallback trouble;
    Fallback setback;
    Training training;
    boolean isJudged = true;
    boolean isSafe = true;
    boolean hasRoom = true;
    boolean isIdle;

    World() {
      var sound =
          new Copy(Presence.READ_BACK, Standing.IN_SERVICE, Optional.empty(), new Deadline(NOW));
      copies.putAll(Map.of(A, sound, B, sound));
    }

    List<Action> decide() {
      Map<DictionaryHash, Long> written = new LinkedHashMap<>();
      Stream.concat(Stream.ofNullable(held), former.stream()).forEach(h -> written.put(h, readAt));
      boolean isPinned = role == PINNED;
      return Rules.decide(
          new Snapshot(
              takenAt,
              trouble,
              isJudged,
              isSafe,
              isPinned ? null : current(pointer),
              isPinned ? pointer : null,
              copies),
          new WriterState(role, held, 1, written, hasRoom, training, setback, isIdle),
          NOW);
    }

    private static Current current(DictionaryHash hash) {
      return hash == null ? null : new Current(new Pointer("orders", hash, 1), Instant.EPOCH);
    }

    World as(Role next) {
      role = next;
      return this;
    }

    World holds(DictionaryHash hash) {
      held = hash;
      return this;
    }

    World wrote(DictionaryHash hash) {
      former.add(hash);
      return this;
    }

    World pointsAt(DictionaryHash hash) {
      pointer = hash;
      return this;
    }

    World lookedAgo(long millis) {
      takenAt = NOW - nanos(millis);
      return this;
    }

    World readAgo(long millis) {
      readAt = NOW - nanos(millis);
      return this;
    }

    World trouble(Fallback cause) {
      trouble = cause;
      return this;
    }

    World setback(Fallback cause) {
      setback = cause;
      return this;
    }

    World trains(DictionaryHash basis, Action.Remote next) {
      training = new Training(current(basis), next);
      return this;
    }

    World unjudged() {
      isJudged = false;
      return this;
    }

    World unsafeHome() {
      isSafe = false;
      return this;
    }

    World full() {
      hasRoom = false;
      return this;
    }

    World idle() {
      isIdle = true;
      return this;
    }

    World is(DictionaryHash hash, Presence presence) {
      copies.compute(hash, (h, c) -> new Copy(presence, c.standing(), c.risk(), c.usableFrom()));
      return this;
    }

    World stands(DictionaryHash hash, Standing standing) {
      copies.compute(hash, (h, c) -> new Copy(c.presence(), standing, c.risk(), c.usableFrom()));
      return this;
    }

    World unsafe(DictionaryHash hash) {
      copies.compute(hash, (h, c) -> new Copy(c.presence(), c.standing(), FRAIL, c.usableFrom()));
      return this;
    }

    World seenFor(DictionaryHash hash, long millis) {
      var usableFrom = new Deadline(NOW - nanos(millis) + DictionaryStore.GRACE.toNanos());
      copies.compute(hash, (h, c) -> new Copy(c.presence(), c.standing(), c.risk(), usableFrom));
      return this;
    }
  }
}
