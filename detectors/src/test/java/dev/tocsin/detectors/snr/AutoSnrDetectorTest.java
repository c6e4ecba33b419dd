package dev.tocsin.detectors.snr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.series.Alert;
import dev.tocsin.detectors.state.Pages;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutoSnrDetectorTest {
    /** Gauss-Markov fading about 30 dB, which keeps this share of its deviation from frame to frame. */
    private static Link.Shape fading(double spreadDb, double kept) {
        double[] state = {0};
        return (time, random) -> {
            state[0] = kept * state[0] + Math.sqrt(1 - kept * kept) * random.nextGaussian();
            return 30 + spreadDb * state[0];
        };
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 1, 10, 1000, 1e7})
    void watchesWithin150FramesAtAnyPace(double pace) {
        Link link = new Link(1).pace(pace).steady(150 / pace, 40).steady(60 / pace, 20);
        assertThat(link.opened())
                .singleElement()
                .satisfies(time -> assertThat(time * pace).isBetween(149.0, 180.0));
    }

    @Test
    void findsASmallFallOnAYoungSteadyLinkAndSaysWhenItBegan() {
        for (int seed = 0; seed < 20; seed++) {
            assertThat(new Link(seed).steady(30, 20).steady(10, 16).alerts(Alert.State.OPENED))
                    .singleElement()
                    .satisfies(alert -> {
                        assertThat(alert.timeMicros()).isBetween(30_000_000L, 31_500_000L);
                        assertThat(alert.onsetMicros()).isBetween(29_700_000L, 30_200_000L);
                        assertThat(alert.expected()).isCloseTo(20, within(0.6));
                        assertThat(alert.observed()).isCloseTo(16, within(1.6));
                    });
        }
    }

    @Test
    void keepsItsReferenceThroughALongJamming() {
        Link link = new Link(2).steady(60, 30).steady(1800, 25).steady(30, 30);
        assertThat(link.opened()).hasSize(1);
        assertThat(link.alerts(Alert.State.CLOSED)).singleElement().satisfies(alert -> {
            assertThat(alert.cause()).isEqualTo("recovered");
            assertThat(Micros.toSeconds(alert.timeMicros())).isBetween(1860.0, 1866.0);
        });
    }

    @ParameterizedTest
    @CsvSource({"20, 1", "20, 0.8", "20, 0.3", "4, 1"})
    void neverGetsUsedToAPeriodicJammer(double lossDb, double shareHit) {
        Link link = new Link(3).steady(60, 35);
        for (int spell = 0; spell < 20; spell++) {
            link.then(30, (time, random) -> 35 - (random.nextDouble() < shareHit ? lossDb : 0) + random.nextGaussian())
                    .steady(30, 35);
        }
        assertThat(link.opened())
                .hasSize(20)
                .allSatisfy(time -> assertThat(time % 60).isLessThan(5));
    }

    @Test
    void aLinkFirstSeenUnderAJammerReportsItsNextSpell() {
        assertThat(new Link(4).steady(20, 15).steady(30, 35).steady(30, 15).opened())
                .singleElement()
                .satisfies(time -> assertThat(time).isBetween(50.0, 51.0));
    }

    @Test
    void aLevelThatStaysBecomesNormalAndIsWatchedInTurn() {
        Link link = new Link(5).steady(60, 40).steady(4000, 30).steady(20, 25);
        assertThat(link.alerts(Alert.State.CLOSED)).extracting(Alert::cause).containsExactly("new-normal");
        assertThat(link.opened())
                .hasSize(2)
                .last()
                .satisfies(time -> assertThat(time).isBetween(4060.0, 4061.0));
    }

    @Test
    void staysQuietOnLinksThatFadeMoveAndChangePace() {
        for (int seed = 0; seed < 5; seed++) {
            Map<String, Link> links = Map.of(
                    "correlated", new Link(seed).then(900, fading(3, 0.9)),
                    "fast and correlated", new Link(seed).pace(500).then(40, fading(2, 0.98)),
                    "drifting",
                            new Link(seed)
                                    .steady(60, 45)
                                    .then(300, (time, random) -> 45 - time / 12 + random.nextGaussian()),
                    "gone quiet",
                            new Link(seed).then(600, fading(2, 0.995)).pace(0.1).then(3000, fading(2, 0.6)),
                    "back from elsewhere",
                            new Link(seed).steady(60, 40).silent(3600).steady(60, 20),
                    "briefly better",
                            new Link(seed).steady(60, 30).steady(2, 40).steady(60, 30),
                    "with wild values",
                            new Link(seed)
                                    .then(600, (time, random) -> (time % 20 > 19.85 ? 5 : 30) + random.nextGaussian()),
                    "constant but for rounding",
                            new Link(seed).then(60, (time, random) -> 30).then(60, (time, random) -> 29));
            links.forEach((name, link) -> assertThat(link.opened()).as(name).isEmpty());
        }
    }

    @Test
    void learnsThatPeoplePassAndStillFindsAJammer() {
        Link link = new Link(6).steady(60, 35);
        for (int passer = 0; passer < 30; passer++) {
            link.steady(1, 27).steady(29, 35);
        }
        assertThat(link.steady(30, 27).opened().stream().filter(time -> time > 240))
                .singleElement()
                .satisfies(time -> assertThat(time).isBetween(960.0, 965.0));
    }

    /** Polls of a link whose frames come for one poll in five. One frame in 25 has faded by 4 to 12 dB. */
    private static Link.Shape polled(double levelDb) {
        double[] held = {levelDb};
        return (time, random) -> {
            if (random.nextInt(5) == 0) {
                held[0] = levelDb
                        + 0.6 * random.nextGaussian()
                        - (random.nextInt(25) == 0 ? random.nextDouble(4, 12) : 0);
            }
            return held[0];
        };
    }

    /** A link that spends a third of its time 9 dB lower, for 8 values at a time on average. */
    private static Link.Shape flipping(double upperDb) {
        boolean[] low = {false};
        return (time, random) -> {
            low[0] ^= random.nextInt(low[0] ? 8 : 16) == 0;
            return upperDb - (low[0] ? 9 : 0) + 0.5 * random.nextGaussian();
        };
    }

    @Test
    void aFadedFrameThatPollsRepeatIsNoFallButAJammerIs() {
        for (int seed = 0; seed < 5; seed++) {
            Link link = new Link(seed).pace(2).then(3600, polled(23)).then(300, polled(17));
            assertThat(link.opened())
                    .singleElement()
                    .satisfies(time -> assertThat(time).isBetween(3600.0, 3720.0));
        }
    }

    @Test
    void aLinkThatFlipsIsLearnedAndStillShowsAJammerSmallerThanItsFlips() {
        for (int seed = 0; seed < 5; seed++) {
            Link link = new Link(seed)
                    .pace(2)
                    .then(1800, flipping(50))
                    .then(300, flipping(46))
                    .then(120, flipping(50));
            assertThat(link.alerts(Alert.State.OPENED))
                    .filteredOn(alert -> alert.timeMicros() > 200 * Micros.SECOND)
                    .singleElement()
                    .satisfies(alert -> {
                        assertThat(Micros.toSeconds(alert.timeMicros())).isBetween(1800.0, 1900.0);
                        assertThat(alert.message()).startsWith("The link's best SNR fell from");
                    });
            assertThat(link.alerts(Alert.State.CLOSED))
                    .last()
                    .satisfies(alert ->
                            assertThat(Micros.toSeconds(alert.timeMicros())).isBetween(2100.0, 2160.0));
        }
    }

    /** Half of the time is spent at each level, so now and then a whole window has few looks at the top. */
    @ParameterizedTest
    @CsvSource({"6, 8, 900", "10, 8, 900", "6, 20, 3600", "10, 20, 3600"})
    void aNoisyLinkThatFlipsIsQuietOnceItIsLearned(double depthDb, int stay, double learned) {
        for (int seed = 0; seed < 4; seed++) {
            boolean[] low = {false};
            Link link = new Link(seed).pace(2).then(3 * 3600, (time, random) -> {
                low[0] ^= random.nextInt(stay) == 0;
                return Math.rint(32 - (low[0] ? depthDb : 0) + random.nextGaussian());
            });
            assertThat(link.opened()).allMatch(time -> time < learned);
        }
    }

    /** Its incidents are long, as it seldom stays at the top for long enough to close one. */
    @Test
    void aLongIncidentDoesNotStopAFlippingLinkFromBeingLearned() {
        int incidents = 0;
        for (int seed = 0; seed < 25; seed++) {
            boolean[] low = {false};
            Link link = new Link(seed).pace(2).steady(120, 28).then(1800, (time, random) -> {
                low[0] ^= random.nextInt(8) == 0;
                return (low[0] ? 22 : 32) + 0.5 * random.nextGaussian();
            });
            incidents += link.opened().size();
        }
        assertThat(incidents).isLessThan(25 * 3);
    }

    @Test
    void aLinkWhoseBestValuesAreBackClosesAtThem() {
        Link link = new Link(1)
                .pace(2)
                .then(1800, polled(30))
                .then(300, (time, random) -> 10)
                .then(120, polled(30));
        assertThat(link.alerts(Alert.State.OPENED).get(0).message()).startsWith("The link's best SNR");
        assertThat(link.alerts(Alert.State.CLOSED))
                .singleElement()
                .satisfies(alert -> assertThat(alert.observed()).isBetween(28.0, 32.0));
    }

    @Test
    void aJammerThatHoldsAFlippingLinkAtItsLowerLevelIsFound() {
        Link link = new Link(1)
                .pace(2)
                .then(1800, flipping(50))
                .then(400, (time, random) -> 41 + 0.5 * random.nextGaussian());
        assertThat(link.opened().stream().filter(time -> time > 200))
                .singleElement()
                .satisfies(time -> assertThat(time).isBetween(1800.0, 2000.0));
    }

    @Test
    void aJammerThatTurnsUpSlowlyOnAPolledLinkIsFound() {
        Link link =
                new Link(2).pace(2).steady(900, 30).then(400, (time, random) -> 30 - time / 50 + random.nextGaussian());
        assertThat(link.opened())
                .singleElement()
                .satisfies(time -> assertThat(time).isBetween(900.0, 1200.0));
    }

    @Test
    void swingsFromFrameToFrameShowAJammerThatIsWeakerThanTheFading() {
        Link.Shape fading = fading(2.5, 0.98);
        Link link = new Link(3)
                .pace(50)
                .then(120, fading)
                .then(30, (time, random) -> fading.snr(time, random) - (random.nextBoolean() ? 5 : 0))
                .then(60, fading);
        assertThat(link.alerts(Alert.State.OPENED)).singleElement().satisfies(alert -> {
            assertThat(Micros.toSeconds(alert.timeMicros())).isBetween(120.0, 130.0);
            assertThat(alert.message()).contains("from frame to frame");
        });
        assertThat(link.alerts(Alert.State.CLOSED)).hasSize(1);
    }

    @Test
    void swingsWithNoFallAreLearned() {
        Link link = new Link(4)
                .pace(50)
                .steady(120, 30)
                .then(600, (time, random) -> (random.nextBoolean() ? 32 : 28) + random.nextGaussian());
        assertThat(link.opened()).isEmpty();
    }

    @Test
    void theBudgetSetsTheLimit() {
        Link link = new Link(7).then(4 * 3600, fading(3, 0.5));
        assertThat(link.opened("false-alarm-every", "5m")).hasSizeBetween(5, 48);
        assertThat(link.opened()).isEmpty();
    }

    @Test
    void aFrameAllocatesNothing() {
        Link link = new Link(8)
                .steady(100, 35)
                .steady(30, 20)
                .steady(100, 35)
                .steady(30, 20)
                .steady(2000, 35);
        Sample[] frames = link.frames().toArray(Sample[]::new);
        Detector detector = Link.model("auto").newDetector(new Pages(), 0);
        Arrays.stream(frames, 0, 2000).forEach(detector::observe);
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 2000; i < frames.length; i++) {
            detector.observe(frames[i]);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(frames.length / 4);
    }
}
