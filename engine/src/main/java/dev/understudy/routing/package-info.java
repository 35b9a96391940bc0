/** Who answers each method, in what order; and the built-in health and reflection services. */
@NullMarked
package dev.understudy.routing;

import org.jspecify.annotations.NullMarked;
