package io.github.kafkalzw.cli.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.OutputFile;
import io.github.kafkalzw.cli.shared.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How a command shows its results: as tables, as JSON, or in a web page as well. A mixin. */
final class ReportOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(names = "--json", description = "Print JSON instead of tables.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write one self-contained web page, with charts.")
  private @Nullable Path page;

  /** Refuses, before any long work, a page that cannot be written or would replace other data. */
  void checkPage(List<Path> inputs) throws IOException {
    if (page == null) {
      return;
    }
    boolean isOtherData = Files.isRegularFile(page) && !page.toString().matches("(?is).*\\.html?");
    if (OutputFile.isOneOf(page, inputs) || (isOtherData && Files.size(page) > 0)) {
      throw CommandException.wrongCall(
          "--report would replace "
              + page
              + ". Give the report a name of its own, ending in .html.");
    }
    new OutputFile(page).close();
  }

  /** Shows the report, or a line of JSON for each of the results that it was made from. */
  void show(Report report, List<? extends Record> results) throws IOException {
    PrintWriter out = command.commandLine().getOut();
    if (json) {
      for (Record result : results) {
        out.println(new ObjectMapper().writeValueAsString(result));
      }
    } else {
      report.print(out);
    }
    if (page != null) {
      try (OutputFile file = new OutputFile(page)) {
        file.stream().write(HtmlPage.of(report).getBytes(UTF_8));
        file.commit(true);
      }
      command.commandLine().getErr().println("Wrote " + Terminal.escape(page.toString()));
    }
  }
}
