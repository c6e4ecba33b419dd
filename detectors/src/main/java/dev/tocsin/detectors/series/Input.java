package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Channels;
import java.util.List;

/** What a monitor's records hold. */
public enum Input {
    /** Measurements, which go to the detector as they are. */
    MEASUREMENTS,
    /** Readings of a cumulative counter, which become rates. */
    COUNTER,
    /** Flow records, which become a rate per interval. A sample's time is the flow's end; see {@link #FLOW}. */
    FLOWS;

    /** The channels of a flow record: its packets, already scaled by the sampling rate, and its span in seconds. */
    public static final Channels FLOW = Channels.of(List.of("packets", "seconds"));
}
