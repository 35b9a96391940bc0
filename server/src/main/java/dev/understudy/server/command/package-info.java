/** What each command is made of, and what it runs in. */
@NullMarked
package dev.understudy.server.command;

import org.jspecify.annotations.NullMarked;
