/** The {@code kafka-lzw} program: its entry point and its commands. Internal: not API. */
@NullMarked
package io.github.kafkalzw.cli;

import org.jspecify.annotations.NullMarked;
