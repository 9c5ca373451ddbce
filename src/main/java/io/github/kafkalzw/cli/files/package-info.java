/** The commands {@code compress} and {@code decompress}. Internal: not API. */
@NullMarked
package io.github.kafkalzw.cli.files;

import org.jspecify.annotations.NullMarked;
