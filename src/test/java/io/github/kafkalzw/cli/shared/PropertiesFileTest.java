package io.github.kafkalzw.cli.shared;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropertiesFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8,false",
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "ISO-8859-1,false"
  })
  void readsTheSameSettingsHoweverTheFileWasSaved(Charset charset, boolean marked)
      throws IOException {
    String text = "lzw.bits = 12  \r\n\r\n# note\r\nclient.id=Tromsø\t\r\nlist=a,\\ \r\n  b";
    Path file = Files.writeString(folder.resolve("f"), (marked ? "\uFEFF" : "") + text, charset);

    assertThat(PropertiesFile.read(file))
        .isEqualTo(Map.of("lzw.bits", "12", "client.id", "Tromsø", "list", "a,b"));
  }

  @Test
  void namesAFileThatIsMissing() {
    assertThatThrownBy(() -> PropertiesFile.read(folder.resolve("absent")))
        .hasMessageEndingWith("absent: no such file or folder");
  }

  @Test
  void refusesABinaryFile() throws IOException {
    Path keystore = Files.write(folder.resolve("keystore"), new byte[] {48, -126, 10, 0, 0, 3});

    assertThatThrownBy(() -> PropertiesFile.read(keystore))
        .hasMessageContaining("is not a properties file");
  }

  @Test
  void refusesAFileOverTheLimit() throws IOException {
    Path records = Files.writeString(folder.resolve("records"), "a=b\n".repeat(300_000));

    assertThatThrownBy(() -> PropertiesFile.read(records)).hasMessageContaining("up to 1 MiB");
  }

  @Test
  void saysHowToWriteAWindowsPath() throws IOException {
    Path file = Files.writeString(folder.resolve("f"), "lzw.dictionary.path=C:\\users\\d");

    assertThatThrownBy(() -> PropertiesFile.read(file)).hasMessageContaining("each backslash");
  }
}
