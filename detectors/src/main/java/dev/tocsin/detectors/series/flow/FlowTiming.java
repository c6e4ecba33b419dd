package dev.tocsin.detectors.series.flow;

import dev.tocsin.detectors.Internal;

/** What the times of a flow record say of its packets. The ordinals are stored. */
@Internal
public enum FlowTiming {
    /** They came between its start and its end. */
    SPAN,
    /** The same, but a start that an earlier record had is stale: the packets came after that record's end. */
    STITCHED,
    /** They came since the exporter last wrote out its cache, and not before the start if there is one. */
    PURGE
}
