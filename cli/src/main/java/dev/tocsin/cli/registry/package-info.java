/** A small schema registry on loopback that speaks the Confluent API. */
@NullMarked
package dev.tocsin.cli.registry;

import org.jspecify.annotations.NullMarked;
