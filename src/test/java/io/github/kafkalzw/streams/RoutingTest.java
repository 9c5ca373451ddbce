package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.Inputs;
import io.github.kafkalzw.streams.setup.Peers;
import io.github.kafkalzw.streams.setup.Route;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingTest {
  private final Map<String, String> settings =
      new HashMap<>(Map.of("bootstrap.servers", "unused.invalid:9092", "application.id", "app"));
  private final List<String> notes = new ArrayList<>();

  @Test
  void oneLiteralInputHasTheUnnamedStoreAndTheDefaultIdNamesItsRealOutput() {
    settings.remove("application.id");
    AppConfig config = config(Inputs.of("a", "a"), "{topic}-lzw");

    assertThat(config.applicationId()).isEqualTo("lzw-compress-a-to-a-lzw");
    assertThat(routes(config)).containsExactly(new Route("a", "a-lzw", "a-lzw-dlq", false));
    assertThat(Peers.mark(routes(config))).isEmpty();
  }

  @Test
  void severalInputsEachHaveTheirOwnInAnyOrderOfNaming() {
    settings.put("errors.dead.letter.queue.topic.name", "bad.{topic}");
    List<Route> routes = routes(config(Inputs.of("b", "a"), "{topic}-lzw"));

    assertThat(routes)
        .containsExactly(
            new Route("a", "a-lzw", "bad.a", true), new Route("b", "b-lzw", "bad.b", true));
    assertThat(routes.get(0).changelog("app")).isEqualTo("app-open-window-a-changelog");
  }

  @Test
  void aTopicThatHasAStoreOfItsOwnKeepsItWhenItIsLeftAlone() {
    AppConfig config = config(Inputs.of("a"), "{topic}-lzw");

    assertThat(routes(config, "app-open-window-a-changelog").get(0).store())
        .isEqualTo("open-window-a");
    assertThat(routes(config, "app-open-window-b-changelog").get(0).store())
        .isEqualTo("open-window");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a-lzw",
        "a-lzw-dlq",
        "deleted-lzw",
        "stats",
        "dictionaries",
        "_lzw_dictionaries",
        "_schemas",
        "app-open-window-a-changelog",
        "other-x-repartition"
      })
  void aPatternNeverTakesTheAppsOwnOrAnInternalTopic(String topic) {
    settings.put("lzw.dictionary.topic", "dictionaries");

    assertThat(routes(config(matching(".*"), "{topic}-lzw"), "a", topic))
        .extracting(Route::input)
        .containsExactly("a");
    assertThat(notes).singleElement().asString().contains(topic);
  }

  @Test
  void aPatternMatchesWholeNamesAndAddsToTheLiteralInputs() {
    Inputs inputs = new Inputs(List.of("db-changelog"), Pattern.compile("shop\\.."));

    assertThat(routes(config(inputs, "lzw.{topic}"), "shop.a", "shop.ab", "my-shop.a"))
        .extracting(Route::output)
        .containsExactly("lzw.db-changelog", "lzw.shop.a");
  }

  @Test
  void aPatternThatMatchesNothingOrTwoTopicsForOneOutputIsRefused() {
    assertThatThrownBy(() -> routes(config(matching("shop"), "{topic}-lzw"), "shop-a"))
        .isInstanceOf(AppException.class)
        .hasMessageContaining("whole name");
    assertThatThrownBy(() -> routes(config(matching(".*"), "out"), "a", "b"))
        .hasMessageContaining("a and b would share the output topic out");
  }

  @ParameterizedTest
  @CsvSource({
    "a b, out, The inputs a and b would share the output topic out",
    "a a-lzw, {topic}-lzw, The output topic and the input topic are both a-lzw",
    "a b, {topic}, The input topic and the output topic are both a",
    "a a-dlq, z.{topic}, The dead-letter topic and the output topic are both z.a-dlq",
    "a b, {name}, share the output topic",
    "__consumer_offsets, out, is internal",
    "app-open-window-changelog, out, is internal"
  })
  void inputsThatWouldCrossAreRefusedBeforeTheClusterIsTouched(
      String inputs, String output, String says) {
    assertThatThrownBy(() -> config(Inputs.of(inputs.split(" ")), output))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(says);
  }

  @Test
  void severalInputsCannotShareTheirDeadLetters() {
    settings.put("errors.dead.letter.queue.topic.name", "letters");

    assertThatThrownBy(() -> config(Inputs.of("a", "b"), "{topic}-lzw"))
        .hasMessageContaining("Put {topic} into errors.dead.letter.queue.topic.name");
  }

  @Test
  void severalInputsOrAPatternNeedAnApplicationId() {
    settings.remove("application.id");

    for (Inputs inputs : List.of(Inputs.of("a", "b"), matching("a"))) {
      assertThatThrownBy(() -> config(inputs, "{topic}-lzw"))
          .hasMessageContaining("--application-id");
    }
  }

  private static Inputs matching(String pattern) {
    return new Inputs(List.of(), Pattern.compile(pattern));
  }

  private AppConfig config(Inputs inputs, String output) {
    return new AppConfig(COMPRESS, inputs, output, "stats", settings);
  }

  private List<Route> routes(AppConfig config, String... existing) {
    return config.routing().resolve(Set.of(existing), notes::add);
  }
}
