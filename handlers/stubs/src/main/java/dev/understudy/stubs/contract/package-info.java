/**
 * Checks stubs against a real service. Start at {@code ContractPlan}, which makes a {@code Trial}
 * of each call to play.
 */
@Internal
@NullMarked
package dev.understudy.stubs.contract;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
