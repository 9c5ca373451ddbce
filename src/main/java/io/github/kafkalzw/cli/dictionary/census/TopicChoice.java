package io.github.kafkalzw.cli.dictionary.census;

import io.github.kafkalzw.cli.shared.CommandException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The topics that a command's {@code --topic} options stand for. Immutable. */
public final class TopicChoice {
  private final List<Pattern> patterns = new ArrayList<>();

  /** Each must match a whole name. With none, all topics are meant. */
  public TopicChoice(List<String> expressions) {
    for (String expression : expressions) {
      try {
        patterns.add(Pattern.compile(expression));
      } catch (PatternSyntaxException e) {
        throw CommandException.wrongCall(
            "--topic: '%s' is not a regular expression: %s."
                .formatted(expression, e.getDescription()));
      }
    }
  }

  public boolean isAll() {
    return patterns.isEmpty();
  }

  public boolean includes(String topic) {
    return isAll() || patterns.stream().anyMatch(pattern -> pattern.matcher(topic).matches());
  }

  /** A misspelt name must not pass for a topic whose records need nothing. */
  List<String> among(Set<String> names, Collection<String> dictionaryTopics) {
    List<String> data = names.stream().filter(t -> !dictionaryTopics.contains(t)).sorted().toList();
    for (Pattern pattern : patterns) {
      if (data.stream().noneMatch(pattern.asMatchPredicate())) {
        throw CommandException.failed(
            "No data topic matches '%s'. Check that it matches a whole name, and that the login may describe the topic."
                .formatted(pattern));
      }
    }
    return data.stream().filter(this::includes).toList();
  }
}
