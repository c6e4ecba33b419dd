/** Writes alerts as Avro, for people, and in the formats that SIEMs read. */
@NullMarked
package dev.tocsin.topology.format;

import org.jspecify.annotations.NullMarked;
