package dev.tocsin.schemas.wire;

import static dev.tocsin.schemas.wire.Records.MICROS;
import static dev.tocsin.schemas.wire.Records.assertBad;
import static dev.tocsin.schemas.wire.Records.schema;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.wire.BadRecordException.Reason;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasurementDecoderTest {
    private static final long TIME = 1_700_000_000_123_000L;
    private static final Schema RATE = PacketRate.getClassSchema();
    private static final Schema GRID = GridReading.getClassSchema();

    private final Records records = new Records();
    private final MeasurementDecoder rates = new MeasurementDecoder(records.registry, RATE);
    private final MeasurementDecoder grid = new MeasurementDecoder(records.registry, GRID);
    private final MeasurementEncoder gridEncoder = new MeasurementEncoder(records.registry, "grid", GRID);

    private void assertReads(byte[] bytes, double value) {
        rates.decode(null, bytes);
        assertThat(rates.timeMicros()).isEqualTo(TIME);
        assertThat(rates.value()).isEqualTo(value);
    }

    @Test
    void theEncoderWritesWhatAvroWrites() {
        assertThat(new MeasurementEncoder(records.registry, "rates", RATE).encode(-TIME, 2.5))
                .isEqualTo(records.write(RATE, -TIME, 2.5));
        Map<String, Double> channels = new LinkedHashMap<>();
        channels.put("flöw", 1.5);
        channels.put("inj", null);
        assertThat(gridEncoder.encode(TIME, List.of("flöw", "inj"), new double[] {1.5, Double.NaN}))
                .isEqualTo(records.write(GRID, TIME, channels));
        assertThat(gridEncoder.encode(TIME, List.of(), new double[0])).isEqualTo(records.write(GRID, TIME, Map.of()));
    }

    @Test
    void readsAnotherRecordWithOtherFieldsInAnotherOrder() {
        Schema theirs = schema(
                "tags",
                "{'type':'map','values':{'type':'array','items':'string'}}",
                "packetsPerSecond",
                "'double'",
                "up",
                "['null','boolean']",
                "raw",
                "'bytes'",
                "time",
                MICROS,
                "load",
                "'float'");
        assertReads(
                records.write(theirs, Map.of("a", List.of("b", "c")), 7.5, true, ByteBuffer.allocate(3), TIME, 1f),
                7.5);
    }

    @Test
    void promotesNarrowerNumbers() {
        assertReads(records.write(schema("time", MICROS, "packetsPerSecond", "'int'"), TIME, 7), 7);
        assertReads(records.write(schema("time", MICROS, "packetsPerSecond", "'long'"), TIME, 1L << 40), 0x1p40);
        assertReads(records.write(schema("time", MICROS, "packetsPerSecond", "'float'"), TIME, 0.5f), 0.5);
    }

    @ParameterizedTest
    @CsvSource({
        "timestamp-millis, 1700000000123",
        "timestamp-micros, 1700000000123000",
        "timestamp-nanos, 1700000000123000999"
    })
    void convertsTheUnitOfTime(String unit, long time) {
        byte[] bytes = records.write(
                schema("time", "['null',{'type':'long','logicalType':'" + unit + "'}]", "packetsPerSecond", "'double'"),
                time,
                1.0);
        assertReads(bytes, 1);
        assertThat(new AvroSerde<>(records.registry, PacketRate.class)
                        .decode(null, bytes)
                        .getTime())
                .isEqualTo(Instant.ofEpochMilli(TIME / 1000));
    }

    @Test
    void aBareLongIsMicrosecondsUnlessItLooksLikeAnotherUnit() {
        Schema bare = schema("time", "'long'", "packetsPerSecond", "'double'");
        assertReads(records.write(bare, TIME, 1.0), 1);
        assertBad(Reason.BAD_TIME, "states no unit", () -> rates.decode(null, records.write(bare, TIME / 1000, 1.0)));
        assertBad(
                Reason.BAD_TIME,
                "states no unit",
                () -> rates.decode(null, records.write(bare, TIME / 1_000_000, 1.0)));
    }

    @Test
    void millisecondsDoNotOverflow() {
        Schema millis =
                schema("time", "{'type':'long','logicalType':'timestamp-millis'}", "packetsPerSecond", "'double'");
        assertBad(
                Reason.BAD_TIME,
                "out of range",
                () -> rates.decode(null, records.write(millis, Long.MAX_VALUE / 999, 1.0)));
    }

    @Test
    void nullIsNeverZero() {
        Schema nullable = schema("time", "['null'," + MICROS + "]", "packetsPerSecond", "['double','null']");
        assertReads(records.write(nullable, TIME, 3.0), 3);
        assertBad(Reason.NULL_VALUE, "packetsPerSecond", () -> rates.decode(null, records.write(nullable, TIME, null)));
        assertBad(Reason.NULL_VALUE, "time", () -> rates.decode(null, records.write(nullable, null, 3.0)));
        assertBad(Reason.NULL_VALUE, "value", () -> rates.decode(null, null));
    }

    @Test
    void aTopicOfSeveralRecordTypesYieldsThoseThatFit() {
        Schema other = schema("note", "'string'");
        Schema union = Schema.createUnion(other, RATE);
        assertReads(records.writeDatum(union, Records.record(RATE, TIME, 4.0)), 4);
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "no field time",
                () -> rates.decode(null, records.writeDatum(union, Records.record(other, "x"))));
    }

    @Test
    void saysWhichFieldOfASchemaDoesNotFit() {
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "no field packetsPerSecond",
                () -> rates.decode(null, records.write(schema("time", MICROS), TIME)));
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "holds string",
                () -> rates.decode(
                        null, records.write(schema("time", MICROS, "packetsPerSecond", "'string'"), TIME, "1")));
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "not a timestamp",
                () -> rates.decode(
                        null,
                        records.write(
                                schema("time", "{'type':'int','logicalType':'date'}", "packetsPerSecond", "'double'"),
                                1,
                                1.0)));
        assertBad(
                Reason.INCOMPATIBLE_SCHEMA,
                "not a map",
                () -> grid.decode(null, records.write(schema("time", MICROS, "channels", "'double'"), TIME, 1.0)));
    }

    @Test
    void channelNamesKeepTheirInstanceAndNullIsNaN() {
        grid.decode(null, gridEncoder.encode(1, List.of("a", "b"), new double[] {1, 2}));
        List<String> first = grid.channelNames();
        grid.decode(null, gridEncoder.encode(2, List.of("b", "a"), new double[] {3, 4}));
        assertThat(grid.channelNames()).containsExactly("b", "a");
        grid.decode(null, gridEncoder.encode(3, List.of("a", "b"), new double[] {Double.NaN, 5}));
        assertThat(grid.channelNames()).isSameAs(first).containsExactly("a", "b");
        assertThat(Arrays.toString(grid.channelValues())).isEqualTo("[NaN, 5.0]");
    }

    @Test
    void readsManyChannelsAndEverChangingNames() {
        for (int size = 0; size < 200; size++) {
            List<String> names = IntStream.range(0, size).mapToObj(i -> "c" + i).toList();
            double[] values = IntStream.range(0, size).asDoubleStream().toArray();
            grid.decode(null, gridEncoder.encode(size, names, values));
            assertThat(grid.channelNames()).isEqualTo(names);
            assertThat(grid.channelValues()).isEqualTo(values);
        }
    }

    @Test
    void readsAMapInSeveralBlocksWithSizes() {
        grid.decode(
                null,
                records.hex(
                        schema("time", MICROS, "channels", "{'type':'map','values':'int'}"),
                        "02  01 06 0261 0e  02 0262 10  00"));
        assertThat(grid.channelNames()).containsExactly("a", "b");
        assertThat(grid.channelValues()).containsExactly(7, 8);
    }

    @Test
    void refusesChannelNamesThatRepeatOrAreNotText() {
        assertBad(
                Reason.UNDECODABLE,
                "same name",
                () -> grid.decode(null, gridEncoder.encode(1, List.of("a", "a"), new double[2])));
        assertBad(Reason.UNDECODABLE, "UTF-8", () -> grid.decode(null, records.hex(GRID, "02 02 02ff 00 00")));
    }

    @Test
    void allocatesNothingPerRecord() {
        byte[] ours = records.write(RATE, TIME, 1.0);
        byte[] theirs = records.write(
                schema("host", "'string'", "time", MICROS, "packetsPerSecond", "['null','long']"), "h", TIME, 1L);
        byte[] north = gridEncoder.encode(TIME, List.of("a", "b"), new double[2]);
        byte[] south = gridEncoder.encode(TIME, List.of("c"), new double[1]);
        Headers headers = new RecordHeaders();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = 0;
        for (int i = -1000; i < 20_000; i++) {
            before = i == 0 ? threads.getCurrentThreadAllocatedBytes() : before;
            rates.decode(headers, ours);
            rates.decode(headers, theirs);
            grid.decode(headers, north);
            grid.decode(headers, south);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(20_000);
    }
}
