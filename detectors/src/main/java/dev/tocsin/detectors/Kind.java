package dev.tocsin.detectors;

import java.util.List;

/** The four kinds of measurement that Tocsin watches. */
public enum Kind {
    PACKET_RATE("packet-rate", "packets/s"),
    SNR("snr", "dB"),
    GRID("grid", "MW"),
    WATER("water", "");

    private final String id;
    private final String unit;

    Kind(String id, String unit) {
        this.id = id;
        this.unit = unit;
    }

    /** The kind with this name in flags and configuration files. */
    public static Kind of(String id) {
        return Names.choose("kind", id, List.of(values()), Kind::id);
    }

    public String id() {
        return id;
    }

    /** The unit of every value, or empty where channels differ. */
    public String unit() {
        return unit;
    }

    /** Whether a sample is one number rather than a set of named channels. */
    public boolean isScalar() {
        return this == PACKET_RATE || this == SNR;
    }

    /** Whether two samples may share a time, as the frames of one burst do. */
    public boolean allowsRepeatedTime() {
        return this == SNR;
    }
}
