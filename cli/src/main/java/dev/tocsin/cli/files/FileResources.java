package dev.tocsin.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Resources;
import dev.tocsin.traces.Kinds;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.UUID;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Model files from the disk, and a cache of slow computations in the user's cache directory. */
@Internal
public final class FileResources implements Resources {
    private final Path base;

    /** Relative locations start from {@code base}. */
    public FileResources(Path base) {
        this.base = base;
    }

    /** Relative locations start from the working directory. */
    public FileResources() {
        this(Path.of(""));
    }

    @Override
    public Plant load(Kind kind, String location) {
        return Kinds.model(kind, location, base);
    }

    /** A file holds the numbers and then their digest, so a damaged one is computed again. */
    @Override
    public double[] cached(String key, Supplier<double[]> computation) {
        Path file = cacheDirectory().resolve(UUID.nameUUIDFromBytes(key.getBytes(UTF_8)) + ".v1");
        try {
            ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
            double[] values = new double[Math.max(0, bytes.remaining() / Double.BYTES - 1)];
            Arrays.setAll(values, i -> bytes.getDouble());
            if (bytes.remaining() == Long.BYTES
                    && bytes.getLong() == Fingerprint.of(key).and(values).bits()) {
                return values;
            }
        } catch (IOException e) {
            // Not cached yet.
        }
        double[] values = computation.get();
        ByteBuffer bytes = ByteBuffer.allocate((values.length + 1) * Double.BYTES);
        Arrays.stream(values).forEach(bytes::putDouble);
        bytes.putLong(Fingerprint.of(key).and(values).bits());
        try {
            Files.createDirectories(cacheDirectory());
            Files.write(file, bytes.array());
        } catch (IOException e) {
            LoggerFactory.getLogger(FileResources.class)
                    .warn(
                            "Thresholds cannot be cached in {}, so each start computes them; set TOCSIN_CACHE_DIR",
                            cacheDirectory());
        }
        return values;
    }

    private static Path cacheDirectory() {
        String own = System.getenv("TOCSIN_CACHE_DIR");
        String shared = System.getenv("XDG_CACHE_HOME");
        return own != null
                ? Path.of(own)
                : shared != null
                        ? Path.of(shared, "tocsin")
                        : Path.of(System.getProperty("user.home"), ".cache", "tocsin");
    }
}
