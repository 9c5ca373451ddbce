/**
 * Where dictionaries live, and learning them in the background. {@link
 * io.github.kafkalzw.registry.ValueWriter} and {@link io.github.kafkalzw.registry.ValueReader} turn
 * a topic's values into frames and back, {@link io.github.kafkalzw.registry.DictionaryStore} talks
 * to the dictionary topic, and {@link io.github.kafkalzw.registry.LzwConfig} defines every setting.
 * Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.registry;

import org.jspecify.annotations.NullMarked;
