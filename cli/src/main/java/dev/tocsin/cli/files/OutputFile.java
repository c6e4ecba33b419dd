package dev.tocsin.cli.files;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** Writes a file that the user named, whole or not at all, so that a failure never costs them the old one. */
@Internal
public final class OutputFile {
    private OutputFile() {}

    /** Writes a file's text. */
    @FunctionalInterface
    public interface Content {
        void writeTo(Writer out) throws IOException;
    }

    /** Fails now, before any long work, if the file could not be written or is one of the inputs. */
    public static void check(Path file, List<String> inputs) throws IOException {
        if (Files.isDirectory(file)) {
            throw new InputException(file + " is a folder; name a file");
        }
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException(file + " cannot be written: its folder does not exist");
        }
        for (String input : inputs) {
            if (Files.isRegularFile(file) && Files.exists(Path.of(input)) && Files.isSameFile(file, Path.of(input))) {
                throw new InputException(file + " is also an input and would be overwritten; name another file");
            }
        }
    }

    public static void write(Path file, Content content) throws IOException {
        check(file, List.of());
        // A device or a pipe cannot be replaced, and a link must keep pointing where it did.
        boolean inPlace = Files.exists(file) && !Files.isRegularFile(file, java.nio.file.LinkOption.NOFOLLOW_LINKS);
        Path draft = inPlace
                ? file
                : file.resolveSibling(
                        "." + file.getFileName() + "." + ProcessHandle.current().pid());
        try {
            try (Writer out = Files.newBufferedWriter(draft)) {
                content.writeTo(out);
            }
            if (!inPlace) {
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (AccessDeniedException e) {
            throw new InputException(file + " cannot be written: permission denied", e);
        } finally {
            if (!inPlace) {
                Files.deleteIfExists(draft);
            }
        }
    }
}
