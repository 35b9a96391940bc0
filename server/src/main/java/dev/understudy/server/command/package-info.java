/**
 * What each command is made of, and what it runs in. Start from {@link
 * dev.understudy.server.command.Subcommand}.
 */
@NullMarked
package dev.understudy.server.command;

import org.jspecify.annotations.NullMarked;
