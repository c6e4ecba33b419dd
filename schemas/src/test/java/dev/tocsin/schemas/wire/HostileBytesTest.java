package dev.tocsin.schemas.wire;

import static dev.tocsin.schemas.wire.Records.MICROS;
import static dev.tocsin.schemas.wire.Records.assertBad;
import static dev.tocsin.schemas.wire.Records.schema;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever the bytes claim, each reader ends soon, in a value or a {@link BadRecordException}. */
class HostileBytesTest {
    private static final String ONE = "000000000000f03f";

    private final Records records = new Records();
    private final List<Consumer<byte[]>> readers = List.of(
            bytes -> new MeasurementDecoder(records.registry, PacketRate.getClassSchema()).decode(null, bytes),
            bytes -> new GenericDecoder(records.registry).decode(null, bytes),
            bytes -> new AvroSerde<>(records.registry, PacketRate.class).decode(null, bytes));

    private void assertRefused(Reason reason, String words, byte[] bytes) {
        readers.forEach(reader -> assertBad(reason, words, () -> reader.accept(bytes)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            'string';                           f0ffffff0f;             ends before
            'bytes';                            01;                     ends before
            {'type':'array','items':'double'};  f0ffffff0f;             more items
            {'type':'array','items':'null'};    f0ffffff0f 00;          more items
            {'type':'map','values':'int'};      ffffffffffffffffff01 00; more items
            ['null','int'];                     04;                     index 2
            {'type':'enum','name':'E','symbols':['A']}; 02;             index 1
            'long';                             ffffffffffffffffffff01; 64 bits
            'int';                              ffffffff7f;             32 bits
            'int';                              02 00;                  longer than
            """)
    void aLieInAnExtraFieldIsCaught(String type, String hex, String words) {
        assertRefused(
                Reason.UNDECODABLE,
                words,
                records.hex(schema("time", MICROS, "packetsPerSecond", "'double'", "extra", type), "02" + ONE + hex));
    }

    @Test
    void endlessNestingDoesNotOverflowTheStack() {
        Schema chain = schema("time", MICROS, "packetsPerSecond", "'double'", "next", "['null','Theirs']");
        assertRefused(Reason.UNDECODABLE, "nested", records.hex(chain, ("02" + ONE + "02").repeat(50_000)));
    }

    @Test
    void aSchemaOfEmptyRecordsCannotTakeForever() {
        String type = "{'type':'record','name':'R0','fields':[]}";
        for (int i = 1; i < 60; i++) {
            type = "{'type':'record','name':'R%d','fields':[{'name':'a','type':%s},{'name':'b','type':'R%d'}]}"
                    .formatted(i, type, i - 1);
        }
        assertRefused(
                Reason.UNDECODABLE,
                "more items",
                records.hex(schema("time", MICROS, "packetsPerSecond", "'double'", "extra", type), "02" + ONE));
    }

    @Test
    void otherFormatsAndUnknownIdsAreNamed() {
        assertRefused(Reason.UNDECODABLE, "JSON", "{\"time\":1}".getBytes(UTF_8));
        assertRefused(Reason.UNDECODABLE, "schema id", new byte[0]);
        assertRefused(Reason.UNDECODABLE, "schema id", new byte[] {0, 0, 0});
        assertRefused(Reason.UNKNOWN_SCHEMA, "id 99", new byte[] {0, 0, 0, 0, 99, 2});
    }

    @Test
    void aSchemaCannotMakeTheReaderBuildAClass() {
        Schema theirs = schema("name", "{'type':'string','java-class':'java.math.BigDecimal'}");
        assertThat(new GenericDecoder(records.registry)
                        .decode(null, records.write(theirs, "x"))
                        .get("name"))
                .hasToString("x");
    }

    @Test
    void onDamagedRecordsTheFastDecoderAgreesWithAvrosOwn() {
        Schema schema = GridReading.getClassSchema();
        byte[] good = new MeasurementEncoder(records.registry, "t", schema)
                .encode(1L << 50, List.of("ab", "cd", "e"), new double[] {1, Double.NaN, 3});
        MeasurementDecoder fast = new MeasurementDecoder(records.registry, schema);
        AvroSerde<GridReading> serde = new AvroSerde<>(records.registry, GridReading.class);
        Random random = new Random(1);
        int read = 0;
        for (int i = 0; i < 5000; i++) {
            byte[] bytes =
                    Arrays.copyOf(good, random.nextInt(4) == 0 ? 1 + random.nextInt(good.length + 3) : good.length);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                fast.decode(null, bytes);
            } catch (BadRecordException e) {
                continue;
            }
            GridReading reading = serde.decode(null, bytes);
            assertThat(Instant.EPOCH.plus(fast.timeMicros(), ChronoUnit.MICROS)).isEqualTo(reading.getTime());
            Map<String, Double> channels = new HashMap<>();
            reading.getChannels().forEach((name, value) -> channels.put(name.toString(), value));
            assertThat(channels).hasSameSizeAs(fast.channelNames());
            for (int c = 0; c < fast.channelNames().size(); c++) {
                assertThat(Double.valueOf(fast.channelValues()[c]))
                        .isEqualByComparingTo(Objects.requireNonNullElse(
                                channels.get(fast.channelNames().get(c)), Double.NaN));
            }
            read++;
        }
        assertThat(read).isBetween(1000, 4000);
    }
}
