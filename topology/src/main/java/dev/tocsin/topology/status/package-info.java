/** What a running pipeline shows over HTTP: metrics, health and one series at a time. */
@NullMarked
package dev.tocsin.topology.status;

import org.jspecify.annotations.NullMarked;
