/** Follows how far behind its input the pipeline is. */
@NullMarked
package dev.tocsin.topology.backlog;

import org.jspecify.annotations.NullMarked;
