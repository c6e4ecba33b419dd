/** Reads the configuration file: the cluster to reach, the topics, and the monitors to run. */
@NullMarked
package dev.tocsin.topology.config;

import org.jspecify.annotations.NullMarked;
