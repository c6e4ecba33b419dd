package dev.tocsin.detectors.rate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.rate.design.Procedure;
import dev.tocsin.detectors.rate.procedure.BaselineWarmUp;
import dev.tocsin.detectors.rate.procedure.GaussianBaseline;
import dev.tocsin.detectors.rate.procedure.ProcedureModel;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Many series under one model, each with a baseline of its own. */
class FleetTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "attack-size 20%"})
    void aHundredThousandBaselinesShareAFewSolutions(String flags) {
        ProcedureModel model = Flags.model(Procedure.SR, flags);
        SplittableRandom random = new SplittableRandom(1);
        for (int key = 0; key < 100_000; key++) {
            double mean = Math.pow(10, random.nextDouble(0, 7));
            double deviation = Math.sqrt(mean * Math.pow(10, random.nextDouble(-1, 2)));
            assertThat(model.watchIfReady(new GaussianBaseline(mean, deviation, random.nextDouble(9.9, 10.1))))
                    .isNotNull();
        }
        assertThat(model.solvedDesigns()).isBetween(2, 100);
    }

    @ParameterizedTest
    @EnumSource(Procedure.class)
    void noSeriesDependsOnTheOnesBeforeIt(Procedure procedure) {
        String flags = "attack-size 10% false-alarm-every 300";
        Model forwards = Flags.model(procedure, flags);
        Model backwards = Flags.model(procedure, flags);
        Map<Integer, List<Evidence>> one = new HashMap<>();
        Map<Integer, List<Evidence>> other = new HashMap<>();
        for (int key = 0; key < 30; key++) {
            one.put(key, alarms(forwards, key, 1000));
            other.put(29 - key, alarms(backwards, 29 - key, 1000));
        }
        assertThat(one).isEqualTo(other);
        assertThat(one.values()).anyMatch(alarms -> !alarms.isEmpty());
    }

    /** Each series is watched for one budget's worth of samples, so the fleet is allowed one alarm for each. */
    @Test
    void learnedBaselinesKeepTheBudgetOverTheFleet() {
        Model model = Flags.model(Procedure.SR, "false-alarm-every 2000");
        int keys = 1500;
        int alarms = IntStream.range(0, keys)
                .map(key -> alarms(model, key, BaselineWarmUp.SAMPLES + 2000).size())
                .sum();
        assertThat(alarms).isBetween(keys / 2, keys);
    }

    private static List<Evidence> alarms(Model model, int key, int samples) {
        SplittableRandom random = new SplittableRandom(key);
        double mean = random.nextDouble(200, 2000);
        Detector detector = model.newDetector(new Pages(), key);
        Sample sample = new Sample();
        List<Evidence> alarms = new ArrayList<>();
        for (int i = 0; i < samples; i++) {
            if (detector.observe(sample.set(i * Micros.SECOND, random.nextGaussian(mean, Math.sqrt(mean))))
                    == Verdict.ALARM) {
                alarms.add(detector.evidence());
            }
        }
        return alarms;
    }
}
