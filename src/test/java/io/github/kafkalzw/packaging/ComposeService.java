package io.github.kafkalzw.packaging;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.yaml.snakeyaml.Yaml;

/** One service of docker/compose.yaml. */
record ComposeService(JsonNode fields) {
  static Map<String, ComposeService> readAll() throws IOException {
    Object file = new Yaml().load(Files.readString(Path.of("docker/compose.yaml")));
    Map<String, ComposeService> services = new TreeMap<>();
    for (var service : new ObjectMapper().valueToTree(file).get("services").properties()) {
      services.put(service.getKey(), new ComposeService(service.getValue()));
    }
    return services;
  }

  /** The strings at a path such as {@code /healthcheck/test}; none if it is absent. */
  List<String> list(String path) {
    return fields.at(path).valueStream().map(JsonNode::asText).toList();
  }

  Map<String, String> environment() {
    Map<String, String> variables = new TreeMap<>();
    fields.path("environment").forEachEntry((name, value) -> variables.put(name, value.asText()));
    return variables;
  }

  /** Whether it runs our image, and not Kafka's. */
  boolean isBuiltHere() {
    return fields.has("build");
  }
}
