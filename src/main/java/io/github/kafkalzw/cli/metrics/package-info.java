/** The {@code metrics} command, and metrics as text for a terminal. Internal: not API. */
@NullMarked
package io.github.kafkalzw.cli.metrics;

import org.jspecify.annotations.NullMarked;
