package dev.tocsin.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CapturesIT {
    /** A radiotap header with a signal and a noise, then the start of a beacon from 02:00:00:00:00:0a. */
    private static final byte[] BEACON =
            HexFormat.of().parseHex("00000a0060000000c4a680000000ffffffffffff02000000000a");

    private static final int NOISE_AT = 9;

    @TempDir
    Path directory;

    /** A minute of frames in pairs that share a time. The noise is 15 dB higher from 30 s to 40 s. */
    private Path jammedCapture() throws IOException {
        Path file = directory.resolve("office.dump");
        SplittableRandom random = new SplittableRandom(1);
        try (DataOutputStream out = new DataOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
            out.write(HexFormat.of().parseHex("a1b2c3d40002000400000000000000000000ffff0000007f"));
            for (int frame = 0; frame < 1200; frame++) {
                int second = frame / 20;
                byte[] packet = BEACON.clone();
                packet[NOISE_AT] = (byte) ((second >= 30 && second < 40 ? -75 : -90) + random.nextInt(-1, 2));
                out.writeInt(1_700_000_000 + second);
                out.writeInt(frame % 20 / 2 * 100_000);
                out.writeInt(packet.length);
                out.writeInt(packet.length);
                out.write(packet);
            }
        }
        return file;
    }

    @Test
    void aReplayedCaptureGivesTheAlertsOfItsScan() throws IOException {
        Path capture = jammedCapture();
        List<JsonNode> scanned =
                Product.ok("scan", capture, "--kind", "snr", "--format", "json").json();
        assertThat(scanned)
                .extracting(alert ->
                        alert.path("key").asText() + " " + alert.path("state").asText())
                .containsExactly("02:00:00:00:00:0a OPENED", "02:00:00:00:00:0a CLOSED");

        try (Site site = new Site(directory)) {
            site.configure("name: snr, kind: snr, topic: @snr");
            site.create(site.topic("snr"));
            site.run("a");
            site.ok("replay", capture, "--kind", "snr");
            site.awaitProcessed(site.topic("snr"));
            assertThat(site.alerts()).isEqualTo(scanned);
        }
    }
}
