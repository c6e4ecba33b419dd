/** One running instance of the pipeline, and its connection to the brokers. The subpackages hold its stages. */
@NullMarked
package dev.tocsin.topology;

import org.jspecify.annotations.NullMarked;
