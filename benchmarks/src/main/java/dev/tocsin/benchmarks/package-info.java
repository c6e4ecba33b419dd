/** Measures what a sample costs a detector, and what a record costs the pipeline. */
@NullMarked
package dev.tocsin.benchmarks;

import org.jspecify.annotations.NullMarked;
