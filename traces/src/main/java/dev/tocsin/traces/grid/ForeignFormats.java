package dev.tocsin.traces.grid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Recognises the grid models of other tools, which Tocsin does not read, and says how to make a MATPOWER case of each. */
final class ForeignFormats {
    private static final int SNIFFED_BYTES = 4096;

    private static final String SAVE = "then in MATPOWER, savecase('grid.m', loadcase('grid.mat'))";

    private record Format(String name, Pattern extension, Pattern content, String conversion) {
        Format(String name, String extension, String content, String conversion) {
            this(name, Pattern.compile("\\.(" + extension + ")$"), Pattern.compile(content), conversion);
        }
    }

    private static final List<Format> FORMATS = List.of(
            new Format(
                    "a PSS/E case",
                    "rawx?|sav",
                    "\\A(@!IC|\\s*[01]\\s*[, ]\\s*\\d+\\.\\d*\\s*[,/])|\"caseid\"",
                    "save it as a RAW file, and in MATPOWER run psse2mpc('grid.raw', 'grid.m')"),
            new Format(
                    "a CGMES model",
                    "xml|rdf|zip",
                    "<rdf:RDF|xmlns:cim",
                    "in Python, run pypowsybl.network.load('grid.zip').save('grid.mat', format='MATPOWER'); " + SAVE),
            new Format(
                    "a pandapower network",
                    "p|pkl|pickle",
                    "pandapower",
                    "in Python, load it and run pandapower.converter.to_mpc(net, 'grid.mat', init='flat'); " + SAVE));

    private ForeignFormats() {}

    /** Reads a file, and if that is refused and is of another tool, says so instead. */
    static <T> T explaining(Path file, Supplier<T> read) {
        try {
            return read.get();
        } catch (InputException refusal) {
            throw advice(file)
                    .map(advice -> new InputException(Text.printable(file.toString()) + ": " + advice, refusal))
                    .orElse(refusal);
        }
    }

    /** What a file seems to be, by its content or else its name, and how to convert it. */
    private static Optional<String> advice(Path file) {
        String start;
        try (InputStream in = Files.isRegularFile(file) ? Files.newInputStream(file) : InputStream.nullInputStream()) {
            start = new String(in.readNBytes(SNIFFED_BYTES), ISO_8859_1);
        } catch (IOException unreadable) {
            return Optional.empty();
        }
        String name = file.toString().toLowerCase(Locale.ROOT);
        // A case or a model file that only mentions the tool which wrote it has some other fault.
        if (start.isEmpty()
                || Pattern.compile("mpc\\.|(?m)^type:").matcher(start).find()
                || name.endsWith(".mat")) {
            return Optional.empty();
        }
        return FORMATS.stream()
                .filter(format -> format.content().matcher(start).find())
                .findFirst()
                .or(() -> FORMATS.stream()
                        .filter(format -> format.extension().matcher(name).find())
                        .findFirst())
                .map(format ->
                        "this seems to be " + format.name() + ", and Tocsin reads only MATPOWER cases. To convert it, "
                                + format.conversion() + ". Meters are named by the bus numbers in grid.m");
    }
}
