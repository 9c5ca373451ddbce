package io.github.kafkalzw.upgrade;

import static io.github.kafkalzw.upgrade.Release.CURRENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.settings.LzwConfig;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** The part of the API that is not classes, and so out of japicmp's sight. */
@Tag("upgrade")
class NamesIT {
  @ParameterizedTest
  @MethodSource(Release.EACH)
  void everyCommandAndFlagIsStillThere(Release old) throws ClassNotFoundException {
    List<String> released = names(new CommandLine(old.type("cli.Main"))).toList();

    assertThat(released).contains("kafka-lzw dictionary export --output");
    assertThat(names(new CommandLine(CURRENT.type("cli.Main")))).containsAll(released);
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void everySettingIsStillThereWithItsDefault(Release old) throws ReflectiveOperationException {
    String config = old == Release.V1_0_0 ? "registry.LzwConfig" : "settings.LzwConfig";
    var released = (ConfigDef) old.type(config).getMethod("definition").invoke(null);

    assertThat(LzwConfig.definition().names()).containsAll(released.names());
    assertThat(LzwConfig.definition().defaultValues())
        .containsAllEntriesOf(released.defaultValues());
  }

  private static Stream<String> names(CommandLine command) {
    String name = command.getCommandSpec().qualifiedName();
    return Stream.concat(
        command.getCommandSpec().optionsMap().keySet().stream().map(flag -> name + " " + flag),
        command.getSubcommands().values().stream().flatMap(NamesIT::names));
  }
}
