/**
 * The {@code dictionary} command, which looks at, backs up and restores the dictionary topic.
 * Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.cli.dictionary;

import org.jspecify.annotations.NullMarked;
