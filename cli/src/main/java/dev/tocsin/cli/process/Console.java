package dev.tocsin.cli.process;

import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import java.io.PrintWriter;

/**
 * Where a command prints: results to {@code out}, and everything else to {@code err}.
 *
 * @param terminal whether {@code err} is a terminal, on which a progress bar may be drawn
 */
@Internal
public record Console(PrintWriter out, PrintWriter err, boolean terminal) {
    /** Prints one line of the result at once. */
    public void result(String line) {
        eraseProgress();
        out.append(line).append('\n').flush();
    }

    /** Tells the user something, on one line whatever the text holds. */
    public void say(String message) {
        eraseProgress();
        err.append("tocsin: ").append(Text.printable(message)).append('\n').flush();
    }

    void eraseProgress() {
        if (terminal) {
            err.append("\r\033[K").flush();
        }
    }
}
