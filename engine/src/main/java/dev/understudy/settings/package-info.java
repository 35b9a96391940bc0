/**
 * Settings, each defined once for flags, variables, {@code understudy.yaml} and the test kit. Start
 * at {@code Settings}.
 */
@Internal
@NullMarked
package dev.understudy.settings;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
