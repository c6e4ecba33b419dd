package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConvertCaptureTest {
    @Test
    void everyPacketIsCountedThoughTheClockRunsIntoTheFuture(@TempDir Path directory) throws IOException {
        String header = "a1b2c3d40002000400000000000000000000ffff00000001";
        String rest = "000000000000000000000001";
        Path capture = Files.write(
                directory.resolve("up.pcap"), HexFormat.of().parseHex(header + "60000000" + rest + "f0000000" + rest));
        assertThat(Cli.ok("convert", capture.toString(), "--kind=packet-rate").out())
                .contains("2021-01-14T08:25:37Z,up,1", "2097-08-05T09:04:01Z,up,1");
    }
}
