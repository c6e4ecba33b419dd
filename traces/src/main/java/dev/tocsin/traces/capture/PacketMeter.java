package dev.tocsin.traces.capture;

import dev.tocsin.detectors.InputException;

/** Turns packets into measurements of one kind. */
interface PacketMeter {
    /** Throws {@link InputException} if a capture with this one interface can give no measurement. */
    void requireReadable(CaptureInterface link);

    void accept(Packet packet);

    /** Hands over what is left, and reports what was passed over. */
    void finish();
}
