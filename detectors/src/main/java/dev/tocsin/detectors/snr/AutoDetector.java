package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.Budget;
import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.state.Fields;
import java.util.List;

/** A CUSUM of a link's fall below its learned level, in units of its learned spread. */
final class AutoDetector implements Detector {
    private static final int WARM_UP = 150;

    private final Budget budget;
    private int frames;
    private double level;
    private double variance;
    private double recent;
    private double sum;
    private long onsetMicros;

    AutoDetector(Budget budget) {
        this.budget = budget;
    }

    @Override
    public Verdict observe(Sample sample) {
        double snr = Math.max(-200, Math.min(200, sample.value()));
        recent += (snr - recent) / 4;
        onsetMicros = sum == 0 ? sample.timeMicros() : onsetMicros;
        if (frames >= WARM_UP) {
            double drift = Math.max(1.5, 2 * spread());
            sum = Math.max(0, Math.min(1.5 * threshold(), sum + (level - snr - drift) / spread()));
        }
        if (sum < threshold() / 2) {
            frames = Math.min(frames + 1, 4096);
            double step = snr - level;
            level += step / frames;
            variance += (step * (snr - level) - variance) / frames;
        }
        if (frames < WARM_UP) {
            return Verdict.LEARNING;
        }
        return sum >= threshold() ? Verdict.ALARM : sum > 0 ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    private double spread() {
        return Math.sqrt(Math.max(0.25, variance));
    }

    private double threshold() {
        return Math.log(budget.samples(0.1));
    }

    @Override
    public void acceptAsNormal() {
        frames = 0;
        sum = 0;
    }

    @Override
    public Evidence evidence() {
        return new Evidence(sum, threshold(), recent, level, level - 3 * spread(), level + 3 * spread());
    }

    @Override
    public Severity severity() {
        return Severity.ofSigmas((level - recent) / spread());
    }

    @Override
    public Finding finding() {
        return new Finding(
                "drop",
                onsetMicros,
                List.of(),
                "SNR fell to " + Text.number(recent) + " dB from a usual " + Text.number(level)
                        + " dB; look for a jammer near the receiver.");
    }

    @Override
    public void transfer(Fields fields) {
        frames = fields.of(frames);
        level = fields.of(level);
        variance = fields.of(variance);
        recent = fields.of(recent);
        sum = fields.of(sum);
        onsetMicros = fields.of(onsetMicros);
    }
}
