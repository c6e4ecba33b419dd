package dev.tocsin.cli.registry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.registry.RegistryClient;
import dev.tocsin.schemas.registry.RegistrySettings;
import dev.tocsin.schemas.wire.AvroSerde;
import dev.tocsin.schemas.wire.MeasurementDecoder;
import dev.tocsin.schemas.wire.MeasurementEncoder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RoundTripTest {
    @Test
    void recordsWrittenBeforeARestartAreReadAfterIt(@TempDir Path dir) {
        byte[] rate;
        byte[] grid;
        try (EmbeddedRegistry registry = EmbeddedRegistry.start(dir, 0)) {
            RegistryClient client = new RegistryClient(RegistrySettings.of(registry.url()));
            client.ping();
            rate = new AvroSerde<>(client, PacketRate.class)
                    .encode("rates", null, new PacketRate(Instant.ofEpochSecond(7), 12.5));
            grid = new MeasurementEncoder(client, "grid", GridReading.getClassSchema())
                    .encode(9, List.of("a", "b"), new double[] {1, Double.NaN});
        }
        try (EmbeddedRegistry registry = EmbeddedRegistry.start(dir, 0)) {
            RegistryClient client = new RegistryClient(RegistrySettings.of(registry.url()));
            MeasurementDecoder decoder = new MeasurementDecoder(client, PacketRate.getClassSchema());
            decoder.decode(null, rate);
            assertThat(decoder.timeMicros()).isEqualTo(7_000_000);
            assertThat(decoder.value()).isEqualTo(12.5);
            assertThat(new AvroSerde<>(client, GridReading.class)
                            .decode(null, grid)
                            .getChannels())
                    .containsEntry("a", 1.0)
                    .containsEntry("b", null);
        }
    }
}
