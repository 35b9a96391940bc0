/**
 * Who answers each method, in what order; and the built-in health and reflection services. Start
 * from {@link dev.understudy.routing.Routes}.
 */
@NullMarked
package dev.understudy.routing;

import org.jspecify.annotations.NullMarked;
