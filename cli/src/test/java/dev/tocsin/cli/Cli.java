package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.cli.process.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs the command line in this process, and holds what it printed. */
public record Cli(int status, String out, String err) {
    private static final ObjectMapper JSON = new ObjectMapper();

    public static Cli run(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Tocsin.run(
                new Console(new PrintWriter(out), new PrintWriter(err), false),
                Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Cli(status, out.toString(), err.toString());
    }

    /** Runs a command that must succeed. */
    public static Cli ok(Object... args) {
        Cli run = run(args);
        assertThat(run.status).as(run.err).isZero();
        return run;
    }

    /** A file of the real test data; without it the test is skipped. */
    public static Path data(String file) {
        String folder = System.getenv("TOCSIN_DATA");
        assumeTrue(
                folder != null && Files.exists(Path.of(folder, file)),
                "TOCSIN_DATA does not name a folder with " + file);
        return Path.of(folder, file);
    }

    /** Standard output, read as one JSON object a line. */
    public List<JsonNode> json() {
        return out.lines()
                .map(line -> {
                    try {
                        return JSON.readTree(line);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .toList();
    }
}
