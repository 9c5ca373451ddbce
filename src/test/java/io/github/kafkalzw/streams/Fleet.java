package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;

import io.github.kafkalzw.streams.setup.Inputs;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Several {@link Job}s that one app runs, with one id, one metrics topic and one prefix. */
final class Fleet {
  static final String OUTPUT = "{topic}-lzw";

  final TestBroker broker;
  final String id = TestBroker.uniqueName("fleet");
  final String metrics = TestBroker.uniqueName("stats");
  final String pattern = id + "\\..*";
  final Map<String, Object> settings;

  Fleet() {
    this(TestBroker.shared());
  }

  Fleet(TestBroker broker) {
    this.broker = broker;
    this.settings = new Job(broker, COMPRESS, "any").settings;
  }

  Fleet with(String name, Object value) {
    settings.put(name, value);
    return this;
  }

  /** A new input, which the pattern matches. Their names sort as {@code name} does. */
  Job add(String name, int partitions) {
    String input = broker.createTopic(id + "." + name, partitions);
    Job job = new Job(broker, COMPRESS, input, input + "-lzw", metrics);
    job.settings.putAll(settings);
    return job;
  }

  LzwApp start(Job... jobs) {
    return start(new Inputs(Stream.of(jobs).map(job -> job.input).toList(), null));
  }

  LzwApp startWithPattern() {
    return start(new Inputs(List.of(), Pattern.compile(pattern)));
  }

  ChildProcess launch(Job... jobs) {
    List<Object> arguments = arguments();
    Stream.of(jobs).forEach(job -> arguments.addAll(List.of("--input-topic", job.input)));
    return ChildProcess.cli(arguments.toArray());
  }

  ChildProcess launchWithPattern() {
    List<Object> arguments = arguments();
    arguments.addAll(List.of("--input-pattern", pattern));
    return ChildProcess.cli(arguments.toArray());
  }

  /** The arguments of {@code kafka-lzw}, but for the inputs. */
  List<Object> arguments() {
    List<Object> arguments = new ArrayList<>(List.of("run", "--application-id", id));
    arguments.addAll(List.of("--output-topic", OUTPUT, "--metrics-topic", metrics));
    settings.forEach((name, value) -> arguments.addAll(List.of("--set", name + "=" + value)));
    return arguments;
  }

  private LzwApp start(Inputs inputs) {
    Map<String, Object> all = new HashMap<>(settings);
    all.put("application.id", id);
    LzwApp app = new LzwApp(new AppConfig(COMPRESS, inputs, OUTPUT, metrics, all), report -> {});
    app.start();
    return app;
  }
}
