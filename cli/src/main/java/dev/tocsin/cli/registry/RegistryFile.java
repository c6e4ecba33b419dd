package dev.tocsin.cli.registry;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tocsin.detectors.InputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/**
 * The file {@code registry.json}. Each change is written beside it, forced to disk and then renamed over it, so a crash
 * leaves the old contents or the new. A lock keeps a second registry from giving out the same ids.
 */
final class RegistryFile implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(
                    DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private final Path dir;
    private final Path file;
    private final FileChannel lock;

    RegistryFile(Path dir) throws IOException {
        this.dir = Files.createDirectories(dir);
        this.file = dir.resolve("registry.json");
        this.lock = FileChannel.open(dir.resolve("registry.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (!acquire(lock)) {
            lock.close();
            throw new InputException(
                    "another embedded registry is using " + dir + ": stop it, or choose another directory");
        }
    }

    private static boolean acquire(FileChannel lock) throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    RegistryContents read() throws IOException {
        if (!Files.exists(file)) {
            return RegistryContents.EMPTY;
        }
        try {
            JsonNode json = JSON.readTree(Files.readAllBytes(file));
            int format = json.path("format").asInt();
            if (format > RegistryContents.FORMAT) {
                throw new InputException(file + " has format " + format
                        + ", from a later release: run that release, or choose another directory");
            } else if (format == RegistryContents.FORMAT) {
                return JSON.treeToValue(json, RegistryContents.class);
            }
            throw new InputException(damaged());
        } catch (JsonProcessingException e) {
            throw new InputException(damaged(), e);
        }
    }

    private String damaged() {
        return file + " is damaged: restore it from a backup, or start again with an empty data directory";
    }

    void write(RegistryContents contents) throws IOException {
        Path draft = dir.resolve("registry.json.new");
        Files.write(draft, JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(contents));
        try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        // The rename is durable only once the directory is. Windows cannot open a directory, and needs no such step.
        if (dir.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            try (FileChannel channel = FileChannel.open(dir)) {
                channel.force(true);
            }
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
