package dev.understudy.scripts;

import dev.understudy.input.Position;
import dev.understudy.routing.Routes;
import java.util.function.Consumer;

/** A handler or interceptor that a script exports: where it is written, and how to route to it. */
record Export(Position place, Consumer<Routes.Builder> route) {}
