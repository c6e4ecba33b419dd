package dev.tocsin.cli.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder that holds what one release promised and what it stored. {@link FreezeRelease} makes the next. */
record Release(Path folder) {
    static final Path ROOT = Path.of("src/test/resources/released");

    static List<Release> all() throws IOException {
        try (Stream<Path> files = Files.list(ROOT)) {
            return files.filter(Files::isDirectory).sorted().map(Release::new).toList();
        }
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    List<String> entries(String name) {
        return entries(file(name));
    }

    /** A file's lines, without blank ones and comments. */
    static List<String> entries(Path file) {
        try {
            return Files.readAllLines(file).stream()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return "release " + folder.getFileName();
    }
}
