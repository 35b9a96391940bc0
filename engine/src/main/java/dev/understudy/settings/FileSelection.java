package dev.understudy.settings;

import java.util.List;

/**
 * The files of some kinds at a place. A place that holds none is a problem.
 *
 * @param extensions in lower case, with the dot
 * @param noun what to call them, in the plural
 */
public record FileSelection(Location location, List<String> extensions, String noun) {}
