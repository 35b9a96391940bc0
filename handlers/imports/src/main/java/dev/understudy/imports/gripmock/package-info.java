/**
 * GripMock's stubs, as of its version 3.21. Start at {@code GripMock}: {@code GripPatterns}
 * translates the matchers, {@code GripAnswers} the output, and {@code GripReferee} chooses.
 */
@Internal
@NullMarked
package dev.understudy.imports.gripmock;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
