/**
 * The seam between the admin API and what it acts on: this server alone, or all the replicas that
 * share a Redis.
 */
@NullMarked
package dev.understudy.server.control;

import org.jspecify.annotations.NullMarked;
