/**
 * Kafka serializers and deserializers that compress what another serde writes. Name {@link
 * io.github.kafkalzw.serde.LzwSerializer} and {@link io.github.kafkalzw.serde.LzwDeserializer} in a
 * client's properties, or make an {@link io.github.kafkalzw.serde.LzwSerde} in code. This package
 * is API.
 */
@NullMarked
package io.github.kafkalzw.serde;

import org.jspecify.annotations.NullMarked;
