/**
 * Decides which texts get a context tree in a dictionary of version 2. Only training knows of
 * contexts: a dictionary stores each entry's next tree, and no context. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.dictionary.context;

import org.jspecify.annotations.NullMarked;
