/**
 * What all commands have in common: cluster options, properties files, logging, and the way a
 * failure reaches the user. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.cli.shared;

import org.jspecify.annotations.NullMarked;
