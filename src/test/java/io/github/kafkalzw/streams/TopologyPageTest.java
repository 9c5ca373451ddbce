package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.streams.conversion.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.TopologyDescription.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Keeps topology-docs/topology.md true to the code. */
class TopologyPageTest {
  private static final Path PAGE = Path.of("topology-docs", "topology.md");

  @ParameterizedTest
  @EnumSource(Direction.class)
  void thePageShowsTheRealTopology(Direction direction) throws IOException {
    try (DrivenApp app = new DrivenApp(direction, Map.of())) {
      // One diagram serves both directions, which differ only in the processor's name.
      String diagram = mermaid(app.topology.describe()).replace(direction.label(), "compress");

      assertThat(Files.readString(PAGE))
          .as("The diagram should be:%n%s", diagram)
          .contains(diagram);
    }
  }

  @Test
  void theManualNamesEveryCauseAndDeadLetterHeader() throws IOException {
    Stream<String> headers =
        Stream.of(
            DeadLetters.CAUSE,
            DeadLetters.MESSAGE,
            DeadLetters.TOPIC,
            DeadLetters.PARTITION,
            DeadLetters.OFFSET);
    List<String> rows =
        Stream.concat(headers, Stream.of(Fault.values()).map(Fault::label))
            .map(name -> "| `" + name + "` |")
            .toList();

    assertThat(Files.readString(PAGE) + Files.readString(PAGE.resolveSibling("formats.md")))
        .contains(rows);
  }

  private static String mermaid(TopologyDescription topology) {
    StringBuilder text = new StringBuilder("```mermaid\nflowchart LR\n");
    topology.subtopologies().stream()
        .flatMap(part -> part.nodes().stream())
        .sorted(
            Comparator.comparing((Node node) -> node.successors().isEmpty())
                .thenComparing(node -> node.predecessors().size())
                .thenComparing(Node::name))
        .flatMap(TopologyPageTest::edges)
        .forEach(edge -> text.append("  ").append(edge).append('\n'));
    return text.append("```\n").toString();
  }

  private static Stream<String> edges(Node node) {
    Stream<String> own;
    if (node instanceof TopologyDescription.Source source) {
      own = source.topicSet().stream().sorted().map(name -> topic(name) + " --> " + box(node));
    } else if (node instanceof TopologyDescription.Sink sink) {
      own = Stream.of(box(node) + " --> " + topic(sink.topic()));
    } else {
      own =
          ((TopologyDescription.Processor) node)
              .stores().stream()
                  .sorted()
                  .map(
                      name ->
                          box(node) + " -.- " + id("store_" + name) + "[(store: " + name + ")]");
    }
    return Stream.concat(
        own, node.successors().stream().map(next -> box(node) + " --> " + box(next)).sorted());
  }

  private static String box(Node node) {
    return id(node.name()) + "(" + node.name() + ")";
  }

  private static String topic(String name) {
    return id("topic_" + name) + "[topic: " + name + "]";
  }

  private static String id(String name) {
    return name.replace('-', '_');
  }
}
