package dev.tocsin.detectors.rate.calibration;

import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.rate.design.TestDesign;
import dev.tocsin.detectors.rate.procedure.ChangeSizeText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** Says what a calibration means, in the user's units. */
final class CalibrationText {
    /** Above this ratio of the standard deviation to the mean, the model has over 1% of its rates below zero. */
    private static final double NEAR_ZERO = 0.43;

    private static final MathContext SPOKEN = new MathContext(4);

    private final CalibrationCase scenario;

    CalibrationText(CalibrationCase scenario) {
        this.scenario = scenario;
    }

    List<String> sentences(List<OperatingCharacteristics> tests) {
        List<String> sentences = new ArrayList<>();
        tests.forEach(test -> sentences.add(delay(test)));
        sentences.add(falseAlarms(CalibrationCase.jointArl(tests)));
        if (scenario.periodAssumed()) {
            sentences.add("This takes one sample a second; if that is not so, give the interval.");
        }
        if (tests.size() > 1) {
            sentences.add(
                    "Rises and drops each have a test; the figures below are the rise's, but for the false alarms.");
        }
        OperatingCharacteristics first = tests.get(0);
        TestDesign design = first.design();
        if (first.worstDelay() > first.arl() / 2) {
            sentences.add("That is hardly sooner than a false alarm: watch for a larger change.");
        }
        if (Double.isNaN(first.lateDelay())
                && TestDesign.designsStart(design.procedure(), scenario.target().headStart())) {
            sentences.add("Alarms come too regularly for " + design.procedure().title
                    + " to have a start of its own, so it starts from zero, as SR does.");
        }
        sentences.add(
                design.ratio().variation() > NEAR_ZERO
                        ? "The figures are rough: they are for Gaussian samples, and this rate is too near zero to be so."
                        : "The figures hold for independent Gaussian samples; 'tocsin scan' tests them on your traffic.");
        return sentences;
    }

    private String delay(OperatingCharacteristics test) {
        TestDesign design = test.design();
        double growth = design.ratio().growth();
        String change = growth >= 2
                ? "A " + ChangeSizeText.brief(growth) + "-fold rise"
                : "A " + ChangeSizeText.percent(growth - 1) + (growth > 1 ? " rise" : " drop");
        String caught = change.replaceFirst("^A (?=8|1[18](\\D|$))", "An ") + " from " + Text.number(scenario.mean())
                + " packets/s is caught ";
        double alarmRate = scenario.alarmRate(design);
        if (test.worstDelay() < 1.05) {
            return caught + "at its first sample"
                    + (Double.isNaN(alarmRate)
                            ? "."
                            : ": any rate " + (growth > 1 ? "above " : "below ") + Text.number(alarmRate)
                                    + " packets/s raises an alarm.");
        }
        String usual = span(test.stationaryDelay());
        String worst = span(test.worstDelay());
        return caught + "in about " + usual
                + (worst.equals(usual) ? ", whenever it comes." : ", or " + worst + " if it comes at the worst time.");
    }

    private String falseAlarms(double arl) {
        if (Double.isInfinite(arl)) {
            return "False alarms are too rare to compute: a far lower threshold would do.";
        }
        return "A false alarm comes about once in " + span(arl)
                + (scenario.keys() == 1
                        ? "."
                        : " on each series, and once in " + span(arl / scenario.keys()) + " among all "
                                + Text.number(scenario.keys()) + ".");
    }

    private String span(double samples) {
        if (scenario.hasPeriod()) {
            return Text.seconds(samples * scenario.periodSeconds());
        }
        String count =
                ChangeSizeText.brief(BigDecimal.valueOf(samples).round(SPOKEN).doubleValue());
        return count + (count.equals("1") ? " sample" : " samples");
    }
}
