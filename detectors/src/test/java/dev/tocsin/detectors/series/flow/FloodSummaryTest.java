package dev.tocsin.detectors.series.flow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.address.IpAddress;
import dev.tocsin.detectors.state.Fields;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FloodSummaryTest {
    private final FloodSummary summary = new FloodSummary();
    private final SplittableRandom random = new SplittableRandom(1);

    @Test
    void aSpoofedFloodIsNamedByItsTargetInASummaryOfFixedSize() {
        for (int i = 0; i < 100_000; i++) {
            add(
                    1,
                    6,
                    random.nextInt(65_536),
                    i % 4 == 0 ? random.nextInt(65_536) : 80,
                    new IpAddress(false, 0, random.nextLong(1L << 32)));
        }

        assertThat(summary.describe()).isEqualTo("100% TCP, 75% TCP to port 80, from many networks");
        assertThat(Fields.save(2, summary::transfer)).hasSizeLessThan(800);
    }

    @Test
    void aProtocolWithoutPortsAndAnIpv6SourceAreNamed() {
        add(920, 58, 0, 32_768, IpAddress.parse("2001:db8:7:1::1"));
        add(80, 17, 53, 4000, null);

        assertThat(summary.describe()).isEqualTo("92% ICMPv6, 92% from 2001:db8:7::/48");
    }

    @Test
    void twoSampledPacketsNameNothing() {
        add(1, 17, 123, 4000, null);
        add(1, 17, 123, 4000, null);

        assertThat(summary.describe()).isEmpty();
    }

    @Test
    void aNewVectorTakesOverFromAnOldOne() {
        for (int interval = 0; interval < 120; interval++) {
            summary.fade();
            add(1000, 17, interval < 100 ? 123 : 53, FlowRecord.UNKNOWN, null);
        }

        assertThat(summary.describe()).isEqualTo("99% UDP from port 53");
    }

    @Test
    void aSeriesKeepsItsSummaryThroughARestoreAndOnlyWhileItsRateIsHigh() {
        FlowRate intake = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
        Evidence baseline = new Evidence(0, 0, 100, 100, 80, 120);
        for (int step = 1; step <= 40; step++) {
            Sample flow = FlowRecord.of(
                    Exporter.micros(10 * step),
                    10,
                    step == 20 ? 9000 : 1000,
                    new FlowRecord.Export("", 1, FlowTiming.SPAN),
                    new FlowRecord.Traffic(step == 20 ? 47 : 1, 0, 0, null));
            intake.accept(flow, rate -> {});
            intake.summarise(flow, baseline);
            byte[] saved = Fields.save(2, intake::transfer);
            intake = new FlowRate(120 * Micros.SECOND, 10 * Micros.SECOND);
            Fields.load(2, saved, intake::transfer);

            assertThat(intake.describeFlood()).as("step %d", step).isEqualTo(step >= 20 && step < 32 ? "100% GRE" : "");
        }
    }

    private void add(int samples, int protocol, int sourcePort, int destinationPort, IpAddress source) {
        Sample flow = FlowRecord.of(
                0,
                0,
                samples,
                new FlowRecord.Export("", 1000, FlowTiming.SPAN),
                new FlowRecord.Traffic(protocol, sourcePort, destinationPort, source));
        summary.add(flow, 1000.0 * samples, 1000);
    }
}
