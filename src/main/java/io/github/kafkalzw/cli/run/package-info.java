/**
 * The {@code run} command, which joins the Streams app to its settings, its web page and the
 * process's signals.
 *
 * <p>Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.cli.run;

import org.jspecify.annotations.NullMarked;
