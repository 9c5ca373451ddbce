/**
 * Reads data topics to learn which dictionaries their records need, for {@code check}, {@code
 * usage} and {@code delete}. It changes nothing and joins no group. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.cli.dictionary.census;

import org.jspecify.annotations.NullMarked;
