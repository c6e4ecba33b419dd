package dev.tocsin.cli.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;

/** How syslog messages are told apart on a stream: the two ways of RFC 6587. */
public enum Framing {
    /** Each message follows its length in bytes and a space. */
    LENGTH,
    /** Each message ends with a line feed. */
    NEWLINE;

    void write(byte[] message, OutputStream out) throws IOException {
        if (this == LENGTH) {
            out.write((message.length + " ").getBytes(UTF_8));
        }
        out.write(message);
        if (this == NEWLINE) {
            out.write('\n');
        }
    }
}
