/** What every detector shares: the sample it takes, the verdict it gives and the model it is made from. */
@NullMarked
package dev.tocsin.detectors;

import org.jspecify.annotations.NullMarked;
