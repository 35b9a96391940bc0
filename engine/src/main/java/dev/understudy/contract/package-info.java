/**
 * What the command line and the test kit know of checking stubs against a real service. Start at
 * {@code Contracts}.
 */
@Internal
@NullMarked
package dev.understudy.contract;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
