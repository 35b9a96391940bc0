package dev.understudy.stubs.internal.match;

import java.util.List;

/** A condition that the index can use: the value at a path must be one of these. */
record Equality(Trail path, List<Object> values) {}
