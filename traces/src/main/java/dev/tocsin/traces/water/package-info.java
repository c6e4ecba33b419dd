/** Water systems outside the pipeline: their two model files, fitting one to history, and simulating the other. */
@NullMarked
package dev.tocsin.traces.water;

import org.jspecify.annotations.NullMarked;
