/**
 * Every {@code lzw.} setting, and what our clients take over from the user's. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.settings;

import org.jspecify.annotations.NullMarked;
