package dev.understudy.core;

import dev.understudy.settings.Settings;

/**
 * What a feature is given when it joins a server.
 *
 * @param serving false for a command that only loads, and so must create nothing
 */
public record Setup(Settings settings, Log log, boolean serving, Offers offers) {}
