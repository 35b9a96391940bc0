/**
 * Serves and converts the stubs of GripMock and WireMock gRPC.
 *
 * <p>Start at {@code ImportsFeature}. Each tool is a {@code Dialect} of the stub library, which
 * translates its stubs into our model, for our index, matcher and player.
 */
@Internal
@NullMarked
package dev.understudy.imports;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
