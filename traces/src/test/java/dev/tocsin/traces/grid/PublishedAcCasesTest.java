package dev.tocsin.traces.grid;

import static dev.tocsin.traces.grid.Watched.DAY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.grid.ac.AcPowerFlow;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.traces.grid.Watched.Incident;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** AC readings of MATPOWER's own cases. It prints the table of docs/grid.md. */
@Tag("slow")
class PublishedAcCasesTest {
    private static final int DAYS = 10;
    private static final int AFTERMATH = 30;

    private record Event(String kind, String meter, int from, int until) {
        Optional<Incident> namedIn(List<Incident> incidents) {
            String what = (kind.equals("trip") ? "topology " : "bias ") + meter;
            return incidents.stream()
                    .filter(incident ->
                            holds(incident.opened(), 0) && incident.what().equals(what))
                    .findFirst();
        }

        boolean holds(int minute, int after) {
            return minute >= from && minute < until + after;
        }
    }

    /** The flow and the losses that MATPOWER's runpf prints for the case. */
    @Test
    void thePowerFlowOfCase14IsMatpowers() {
        Network network = PublishedCasesTest.model("case14").network().orElseThrow();
        AcPowerFlow flow = new AcPowerFlow(network, network.ac().orElseThrow());
        double[] asStated = new double[14];
        Arrays.fill(asStated, 1);
        assertThat(flow.solve(asStated, asStated)).isTrue();
        assertThat(flow.reading(0)).isCloseTo(156.88, within(0.005));
        assertThat(IntStream.range(0, 14)
                        .map(network::injectionMeter)
                        .mapToDouble(flow::reading)
                        .sum())
                .isCloseTo(13.393, within(0.0005));
    }

    @ParameterizedTest
    @CsvSource({
        "case14, 1, flow_2_4", "case14, 1%, flow_2_4",
        "case57, 1, flow_13_49", "case57, 1%, flow_13_49",
        "case118, 1, flow_23_32", "case118, 1%, flow_23_32"
    })
    void namesBiasesRampsAndATripWithTheCaseAlone(String name, String noise, String line) {
        MeterModel model = PublishedCasesTest.model(name);
        Watched watched = new Watched(
                model,
                1,
                "duration",
                DAYS + "d",
                "load",
                "85%",
                "meter-noise",
                noise,
                "trip",
                line,
                "trip-at",
                "226h",
                "trip-for",
                "4h");
        ResidualSpace space = model.space(model.matching("*"));
        List<String> meters = new ArrayList<>(Arrays.stream(space.meters())
                .filter(meter -> space.redundancy(meter) > 0.3)
                .mapToObj(model.names().names()::get)
                .filter(meter -> Math.abs(watched.value(16 * 60, meter)) < 150)
                .toList());
        Collections.shuffle(meters, new Random(1));
        List<Event> events = new ArrayList<>(List.of(new Event("trip", line, 226 * 60, 230 * 60)));
        for (int n = 0; n < 13; n++) {
            int from = 2 * DAY + n * DAY / 2 + 120;
            if (n < 10) {
                watched.biased(meters.get(n), n % 2 == 0 ? 4 : -8, from, from + 60);
            } else {
                watched.ramped(meters.get(n), 10, from, from + 360);
            }
            events.add(new Event(n < 10 ? "bias" : "ramp", meters.get(n), from, from + (n < 10 ? 60 : 360)));
        }

        List<Incident> incidents = watched.incidents();
        long falseOnes = incidents.stream()
                .filter(incident -> events.stream().noneMatch(event -> event.holds(incident.opened(), 0)))
                .count();
        double open = IntStream.range(0, DAYS * DAY)
                .filter(minute -> events.stream().noneMatch(event -> event.holds(minute, AFTERMATH)))
                .map(minute ->
                        incidents.stream().anyMatch(one -> one.opened() <= minute && minute <= one.closed()) ? 100 : 0)
                .average()
                .orElseThrow();
        int[] biases = delays(events, "bias", incidents);
        int[] ramps = delays(events, "ramp", incidents);
        System.out.printf(
                "| %s | %s | %d | %.1f | %d | %.0f | %d | %.1f%% |%n",
                name,
                noise,
                biases.length,
                Arrays.stream(biases).average().orElse(0),
                ramps.length,
                Arrays.stream(ramps).average().orElse(0),
                falseOnes,
                open);
        assertThat(biases).hasSizeGreaterThanOrEqualTo(9);
        assertThat(ramps).hasSizeGreaterThanOrEqualTo(2);
        assertThat(delays(events, "trip", incidents)).containsExactly(0);
        assertThat(falseOnes).isLessThanOrEqualTo(3);
        assertThat(open).isLessThanOrEqualTo(2);
    }

    private static int[] delays(List<Event> events, String kind, List<Incident> incidents) {
        return events.stream()
                .filter(event -> event.kind().equals(kind))
                .flatMap(event -> event.namedIn(incidents).map(incident -> incident.opened() - event.from()).stream())
                .mapToInt(Integer::intValue)
                .toArray();
    }
}
