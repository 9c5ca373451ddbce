package io.github.kafkalzw.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;

/** What a project gets by depending on the jar. .ci/try-install checks it on a real project. */
class LibraryFootprintTest {
  @Test
  void bringsNoStreamsNoRocksDbNoBrokerAndNoLoggingBackEnd() throws XPathExpressionException {
    XPathNodes inherited =
        XPathFactory.newDefaultInstance()
            .newXPath()
            .evaluateExpression(
                """
                /*/*[local-name()='dependencies']
                  /*[not(*[local-name()='optional']='true' or *[local-name()='scope']='test')]
                  /*[local-name()='artifactId']
                """,
                new InputSource("pom.xml"),
                XPathNodes.class);

    assertThat(inherited)
        .extracting(Node::getTextContent)
        .containsExactlyInAnyOrder("kafka-clients", "slf4j-api", "jackson-core", "jspecify");
  }

  @Test
  void putsNoConfigurationFileAtTheRootOfTheClassPath() throws IOException {
    try (Stream<Path> root = Files.list(Path.of("src/main/resources"))) {
      assertThat(root).allMatch(Files::isDirectory);
    }
  }
}
