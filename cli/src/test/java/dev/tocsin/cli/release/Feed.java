package dev.tocsin.cli.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tocsin.schemas.GridReading;
import dev.tocsin.schemas.PacketRate;
import dev.tocsin.schemas.Snr;
import dev.tocsin.schemas.WaterReading;
import dev.tocsin.schemas.registry.SchemaRegistry;
import dev.tocsin.schemas.wire.MeasurementEncoder;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/**
 * The input of one series, by steps. Frozen stores hold the steps before 0, and a test goes on from there, so a change to
 * an existing source would make those stores disagree with what follows them.
 */
final class Feed {
    static final int FIRST_ATTACK = -40;
    static final int FIRST_ATTACK_END = 10;
    static final int NEXT_ATTACK = 700;
    static final int NEXT_ATTACK_END = 740;

    static final List<String> TANK_CHANNELS = List.of("level", "inflow", "outflow", "pressure");

    /** A Friday, so the packet rate goes on through a weekend. */
    private static final Instant STEP_ZERO = Instant.parse("2024-01-26T12:00:00Z");

    private static final List<String> METERS =
            List.of("flow_1_2", "flow_1_3", "flow_2_3", "flow_2_4", "flow_3_4", "inj_1", "inj_2", "inj_3", "inj_4");

    /** Each is the name and the topic of a monitor. */
    enum Source {
        RATE("rate", Duration.ofMinutes(5), 25 * 288, "uplink", "spare"),
        SNR("snr", Duration.ofMillis(100), 12_000, "hall", "roof"),
        GRID("grid", Duration.ofSeconds(2), 6000, "east", "west"),
        WATER("water", Duration.ofHours(1), 1000, "hill", "dale"),
        COUNTER("counter", Duration.ofMinutes(5), 25 * 288, "edge/eth0", "edge/eth1"),
        FLOWS("flows", Duration.ofSeconds(10), 3 * 8640, "192.0.2.1", "192.0.2.2");

        final String monitor;
        final long stepMillis;
        final int history;
        final String victim;
        final String bystander;

        Source(String monitor, Duration step, int history, String victim, String bystander) {
            this.monitor = monitor;
            this.stepMillis = step.toMillis();
            this.history = history;
            this.victim = victim;
            this.bystander = bystander;
        }

        /** Whether the key comes from a field, so that records are repartitioned and sorted. */
        boolean isSorted() {
            return this == COUNTER || this == FLOWS;
        }

        Instant time(int step) {
            return STEP_ZERO.plusMillis(step * stepMillis);
        }
    }

    final Source source;
    final String key;
    private final Random random;
    private int step;
    private long packets;
    private double level = 3;
    private MeasurementEncoder encoder;

    Feed(Source source, String key, int firstStep) {
        this.source = source;
        this.key = key;
        this.random = new Random(key.hashCode());
        this.step = firstStep;
    }

    static List<Feed> all() {
        return Stream.of(Source.values())
                .flatMap(source ->
                        Stream.of(source.victim, source.bystander).map(key -> new Feed(source, key, -source.history)))
                .toList();
    }

    /** The next step. */
    int step() {
        return step;
    }

    /** Takes a step and returns its values. */
    double[] next() {
        boolean attacked = key.equals(source.victim)
                && ((step >= FIRST_ATTACK && step < FIRST_ATTACK_END)
                        || (step >= NEXT_ATTACK && step < NEXT_ATTACK_END));
        Instant time = source.time(step++);
        return switch (source) {
            case RATE -> new double[] {rate(time, attacked)};
            case SNR -> new double[] {(attacked ? 12 : 30) + noise(1)};
            case GRID -> meters(time, attacked);
            case WATER -> tank(time, attacked);
            case COUNTER, FLOWS -> {
                long sent = Math.round(rate(time, attacked) * source.stepMillis / 1000);
                packets = source == Source.COUNTER ? packets + sent : sent;
                yield new double[] {packets};
            }
        };
    }

    /** Takes a step and returns its record. */
    byte[] nextRecord(SchemaRegistry registry) {
        long millis = source.time(step).toEpochMilli();
        long micros = TimeUnit.MILLISECONDS.toMicros(millis);
        double[] values = next();
        return switch (source) {
            case RATE -> encoder(registry, PacketRate::getClassSchema).encode(micros, values[0]);
            case SNR -> encoder(registry, Snr::getClassSchema).encode(micros, values[0]);
            case GRID -> encoder(registry, GridReading::getClassSchema).encode(micros, METERS, values);
            case WATER -> encoder(registry, WaterReading::getClassSchema).encode(micros, TANK_CHANNELS, values);
            case COUNTER ->
                """
                    {"name":"net","timestamp":%s,"tags":{"host":"edge","interface":"%s"},"fields":{"packets_recv":%s}}""".formatted(millis / 1000, key.substring("edge/".length()), packets)
                        .getBytes(UTF_8);
            case FLOWS ->
                """
                    {"time_flow_start_ns":%s,"time_flow_end_ns":%s,"dst_addr":"%s","packets":%s,"sampling_rate":1}""".formatted((millis - source.stepMillis) * 1_000_000, millis * 1_000_000, key, packets)
                        .getBytes(UTF_8);
        };
    }

    private MeasurementEncoder encoder(SchemaRegistry registry, Supplier<Schema> schema) {
        if (encoder == null) {
            encoder = new MeasurementEncoder(registry, source.monitor, schema.get());
        }
        return encoder;
    }

    /** Busiest at noon, and half as busy by day at weekends. An attack is a flood. */
    private double rate(Instant time, boolean attacked) {
        DayOfWeek day = time.atZone(ZoneOffset.UTC).getDayOfWeek();
        double usual = 1000 + (day == DayOfWeek.SATURDAY || day == DayOfWeek.SUNDAY ? 1000 : 2000) * daylight(time);
        double rate = attacked ? 8 * usual : usual;
        return rate + noise(2 * StrictMath.sqrt(rate));
    }

    /** The DC flows of {@code square.m}, whose lines all carry 1,000 MW a radian. An attack adds 30 MW to one meter. */
    private double[] meters(Instant time, boolean attacked) {
        double load = 1 + daylight(time);
        double[] angle = {0, -30 * load + noise(2), -40 * load + noise(2), -65 * load + noise(2)};
        double[] meters = new double[METERS.size()];
        int[][] lines = {{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}};
        for (int i = 0; i < lines.length; i++) {
            meters[i] = angle[lines[i][0]] - angle[lines[i][1]];
            meters[lines.length + lines[i][0]] += meters[i];
            meters[lines.length + lines[i][1]] -= meters[i];
        }
        for (int i = 0; i < meters.length; i++) {
            meters[i] += noise(1);
        }
        meters[METERS.indexOf("flow_2_3")] += attacked ? 30 : 0;
        return meters;
    }

    /** A tank whose inflow follows its level. An attack makes the level read 1 m too high. */
    private double[] tank(Instant time, boolean attacked) {
        double outflow = 12 + 16 * daylight(time) + noise(2);
        double inflow = 20 + 6 * (3 - level) + noise(1);
        double[] values = {
            level + (attacked ? 1 : 0) + noise(0.02),
            inflow + noise(0.2),
            outflow + noise(0.2),
            50 + level - outflow / 20 + noise(0.03)
        };
        level += (inflow - outflow) / 50;
        return values;
    }

    /** From 0 at midnight to 1 at noon. */
    private static double daylight(Instant time) {
        return (1 - StrictMath.cos(2 * Math.PI * (time.getEpochSecond() % 86_400) / 86_400)) / 2;
    }

    /** Cut off at three deviations, so that no sound detector has cause for a false alarm. */
    private double noise(double deviation) {
        double drawn = random.nextGaussian();
        return Math.abs(drawn) > 3 ? noise(deviation) : deviation * drawn;
    }
}
