package dev.tocsin.topology;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimersTest {
    private static final String MONITOR = "name: m, kind: packet-rate, " + Rig.CUSUM;

    @Test
    void aSeriesThatStopsIsReportedUntilItReturns() {
        try (Rig rig = new Rig(MONITOR + ", silent-after: 1m")) {
            rig.rates("port", 0, 100, 100, 100);
            rig.pass(Duration.ofSeconds(59));
            assertThat(rig.story()).isEmpty();
            rig.pass(Duration.ofSeconds(2));
            rig.pass(Duration.ofHours(1));
            assertThat(rig.story()).containsExactly("m port OPENED silence");
            rig.rates("port", 4000, 100);
            assertThat(rig.story()).containsExactly("m port CLOSED recovered");
        }
    }

    @Test
    void aBacklogIsNotSilence() {
        try (Rig rig = new Rig(MONITOR + ", silent-after: 1m")) {
            rig.rates("port", 0, 100, 100, 100);
            rig.caughtUp = false;
            rig.pass(Duration.ofHours(1));
            rig.rates("port", 3, 100, 100);
            rig.caughtUp = true;
            rig.pass(Duration.ofSeconds(5));

            assertThat(rig.story()).isEmpty();
        }
    }

    @Test
    void recordsHeldForTheGraceAreJudgedWhenNoMoreCome() {
        try (Rig rig = new Rig(MONITOR + ", grace: 10s")) {
            rig.rates("port", 0, 100, 500);
            assertThat(rig.story()).isEmpty();
            rig.pass(Duration.ofSeconds(11));

            assertThat(rig.story()).containsExactly("m port OPENED rise");
        }
    }

    @Test
    void aForgottenSeriesClosesItsIncidentAndLeavesTheStore() {
        try (Rig rig = new Rig(MONITOR + ", forget-after: 1h")) {
            rig.rates("port", 0, 100, 500);
            rig.rates("stray", 0, 100);
            rig.pass(Duration.ofMinutes(61));

            assertThat(rig.story()).containsExactly("m port OPENED rise", "m port CLOSED forgotten");
            assertThat(rig.stored().keySet())
                    .as("only the journal's open chunk")
                    .containsExactly("030000000000000000");
            assertThat(rig.tally().census().series()).isZero();
        }
    }

    @Test
    void aSprayOfKeysIsReportedPushesOutNoSeriesAndIsClearedAway() {
        try (Rig rig = new Rig(MONITOR + ", max-keys: 10")) {
            rig.rates("steady", 0, 100, 100, 100);
            IntStream.range(0, 100).forEach(i -> rig.rates("spoofed" + i, 3, 100));
            rig.rates("steady", 3, 500);

            assertThat(rig.story()).containsExactly("m * OPENED key-limit", "m steady OPENED rise");
            assertThat(rig.tally().census().series()).isEqualTo(10);
            assertThat(rig.tally().census().turnedAway()).isEqualTo(91);

            rig.pass(Duration.ofMinutes(11));
            rig.rates("newcomer", 700, 500);
            assertThat(rig.story()).containsExactly("m * CLOSED recovered", "m newcomer OPENED rise");
        }
    }
}
