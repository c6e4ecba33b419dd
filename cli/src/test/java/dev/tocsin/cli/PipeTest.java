package dev.tocsin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.cli.process.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Standard input, both as a finished file and as a feed that stays open. */
@Timeout(60)
class PipeTest {
    private final InputStream original = System.in;
    private final BlockingQueue<String> printed = new LinkedBlockingQueue<>();
    private final BlockingQueue<String> said = new LinkedBlockingQueue<>();
    private final Pipe pipe = Pipe.open();

    PipeTest() throws IOException {}

    @AfterEach
    void restore() throws IOException {
        System.setIn(original);
        pipe.sink().close();
        pipe.source().close();
    }

    /** Shows only what has been flushed. */
    private static PrintWriter into(BlockingQueue<String> lines) {
        return new PrintWriter(new StringWriter() {
            @Override
            public void flush() {
                toString().lines().forEach(lines::add);
                getBuffer().setLength(0);
            }
        });
    }

    private CompletableFuture<Integer> convert(String... flags) {
        System.setIn(java.nio.channels.Channels.newInputStream(pipe.source()));
        String[] args = Stream.concat(Stream.of("convert", "-", "--kind=packet-rate"), Stream.of(flags))
                .toArray(String[]::new);
        return CompletableFuture.supplyAsync(() -> Tocsin.run(new Console(into(printed), into(said), false), args));
    }

    private void send(byte[] bytes) throws IOException {
        pipe.sink().write(ByteBuffer.wrap(bytes));
    }

    private void send(String text) throws IOException {
        send(text.getBytes(StandardCharsets.UTF_8));
    }

    private static void await(BlockingQueue<String> lines, String part) throws InterruptedException {
        String line;
        do {
            line = lines.take();
        } while (!line.contains(part));
    }

    @Test
    void aLiveTableIsPrintedRowByRow() throws Exception {
        CompletableFuture<Integer> run = convert();
        send("time,value\n0,5\n1,6\n2,7\n3,1");
        await(printed, "00:00:02Z,stdin,7");
        send("0\n");
        assertThat(printed.take()).endsWith("00:00:03Z,stdin,10");
        send("1,9\n4,11\n");
        assertThat(printed.take()).endsWith("00:00:04Z,stdin,11");
        pipe.sink().close();
        assertThat(run.get()).isZero();
        assertThat(said).anyMatch(line -> line.contains("line 6, column 'time': goes back in time"));
    }

    @Test
    void aSlowPipeThatIsOutOfOrderIsSortedAtItsEnd() throws Exception {
        CompletableFuture<Integer> run = convert();
        send("time,value\n3,8\n2,7\n1,6\n");
        await(said, "not in time order");
        send("0,5\n");
        pipe.sink().close();
        assertThat(run.get()).isZero();
        assertThat(printed)
                .extracting(line -> line.substring(line.length() - 1))
                .containsExactly("d", "5", "6", "7", "8");
    }

    @Test
    void liveRecordsArePrintedAsTheyCome() throws Exception {
        CompletableFuture<Integer> run = convert("--time-field=t", "--value-field=v");
        send("{\"t\": 1768314600, \"v\": 5}\n");
        await(printed, "2026-01-13T14:30:00Z,stdin,5");
        pipe.sink().close();
        assertThat(run.get()).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLiveCaptureIsPrintedAsItsIntervalsEnd(boolean gzipped) throws Exception {
        ByteBuffer pcap = ByteBuffer.allocate(24 + 30 * 76);
        pcap.putInt(0xA1B2C3D4).putInt(0x00020004).putLong(0).putInt(65_535).putInt(1);
        for (int second = 0; second < 30; second++) {
            pcap.putInt(1768314600 + second).putInt(0).putInt(60).putInt(60).put(new byte[60]);
        }
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
            out.write(pcap.array());
        }
        CompletableFuture<Integer> run = convert();
        send(gzipped ? zipped.toByteArray() : pcap.array());
        await(printed, "Z,stdin,1");
        pipe.sink().close();
        assertThat(run.get()).isZero();
    }
}
