package dev.tocsin.traces.capture;

import java.io.IOException;

/** Takes the packets out of one file format. */
interface PacketReader {
    /** Refills {@code packet} with the next whole packet; false at the end of the input. */
    boolean next(Packet packet) throws IOException;
}
