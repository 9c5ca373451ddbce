package io.github.kafkalzw.cli.shared;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TerminalTest {
  @Test
  void leavesVisibleTextOfAnyScriptAlone() {
    assertThat(Terminal.escape("Tromsø 台北 🌋 {\"a\": 1}")).isEqualTo("Tromsø 台北 🌋 {\"a\": 1}");
  }

  @Test
  void spellsOutWhatWouldMoveTheCursorOrReorderText() {
    String text = "a\r\n\t\033[2J" + (char) 0x9B + (char) 0x202E + (char) 0x2028;

    assertThat(Terminal.escape(text)).isEqualTo("a\\r\\n\\t\\u001b[2J\\u009b\\u202e\\u2028");
  }
}
