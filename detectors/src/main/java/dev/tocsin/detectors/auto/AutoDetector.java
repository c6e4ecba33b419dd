package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.baseline.Cadence;
import dev.tocsin.detectors.baseline.Gaussian;
import dev.tocsin.detectors.baseline.Limit;
import dev.tocsin.detectors.baseline.Recovery;
import dev.tocsin.detectors.baseline.Spread;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedLongs;
import dev.tocsin.detectors.state.Pages;
import java.util.Arrays;
import java.util.List;

final class AutoDetector implements Detector {
    static final int WARM = 64;
    // 0 recent/1, 1 slow/1, 2 slow/W1, 3 slow/W2, 4 recent/W3, 5 raw/1, 6 SR, 7 flat, 8 steps
    static final int N = 9, SR = 6, FLAT = 7;
    static final double[] WINDOW = {1, 1, 8.0, 48.0, 4.0, 1, 8, 1, 24};
    final AutoModel model;
    final LocalClock clock;
    final Cadence cadence = new Cadence();
    final Profile profile;
    final PagedDoubles buffer;
    final Limit[] limits = new Limit[2 * N];
    final Spread[] spreads = new Spread[N];
    final Spread wander = new Spread();
    final Recovery recovery = new Recovery();
    final double[] stat = new double[2 * N], mean = new double[N];
    long samples, born, onset;
    int buffered, quiet = 1000, active = -1, run;
    double offset, offsetCount, rho, lastZ, repeats, last, noise, floor, longRun, memory, rawLevel, stepMean;
    int best;
    double x, expected, y;
    long time;

    AutoDetector(AutoModel model, Pages pages) {
        this.model = model;
        clock = new LocalClock(model.rules());
        profile = new Profile(pages);
        buffer = pages.doubles(WARM);
        PagedLongs peaks = pages.longs(2 * N * Limit.PEAKS);
        for (int i = 0; i < 2 * N; i++) limits[i] = new Limit(peaks, i, (int) Math.max(16.0, 2 * WINDOW[i / 2]));
        for (int i = 0; i < N; i++) spreads[i] = new Spread();
    }

    @Override
    public Verdict observe(Sample sample) {
        time = sample.timeMicros();
        x = Math.min(sample.value(), 1e30);
        y = Math.sqrt(x);
        cadence.observe(time);
        boolean wasKnown = profile.isKnown();
        double was = profile.expected(true);
        boolean newSlot = profile.advance(clock.localMicros(time), noise);
        double usual = profile.expected(cadence.seconds() < 900);
        if (wasKnown != profile.isKnown()) offset = profile.isKnown() ? 0 : offset + was - usual;
        if (samples < WARM) {
            buffer.set(buffered++, y);
            if (samples > 0 && y == last) repeats += 1.0 / WARM;
            last = y;
            profile.record(y, false);
            if (++samples == WARM) {
                double c = settle(true);
                profile.start(c, WARM);
                rawLevel = c;
            }
            return Verdict.LEARNING;
        }
        samples++;
        double slow = y - usual, recent = slow - offset;
        expected = usual + offset;
        boolean routine = !Double.isNaN(profile.routineHigh);
        if (routine) {
            double out = y
                    - Math.max(Math.min(profile.routineLow, usual), Math.min(Math.max(profile.routineHigh, usual), y));
            slow = out;
            recent = Math.abs(recent) < Math.abs(out) ? recent : out;
            if (newSlot) {
                int s = profile.slotOfDay();
                long tags = 1L << s | 1L << (s + 1) % 48 | 1L << (s + 47) % 48;
                for (Limit l : limits) l.forget(tags);
            }
        }
        double tol = (profile.usualHigh - profile.usualLow) / 100 + 1e-6 * y;
        boolean same = y == last;
        run = !same
                ? 0
                : run < 0
                        ? run
                        : Math.abs(y - profile.usualLow) <= tol || Math.abs(y - profile.usualHigh) <= tol ? 0 : run + 1;
        double step = Math.abs(y - last);
        last = y;
        update(slow, recent, routine ? 0 : y - rawLevel, step);
        best = 0;
        double ratio = -1;
        for (int i = 0; i < 16; i++) {
            double r = stat[i] / limits[i].value();
            if (r > ratio) {
                ratio = r;
                best = i;
            }
        }
        shown = stat[best];
        shownLimit = limits[best].value();
        boolean alarm = ratio >= 1;
        boolean ended = false;
        if (active >= 0) {
            int k = active / 2;
            double d = (active % 2 == 0 ? 1 : -1) * deviation(k, slow, recent);
            if (k == FLAT ? run == 0 : k == 8 ? stat[active] < limits[active].value() * 0.7 : recovery.isOverAfter(d)) {
                active = -1;
                ended = true;
                alarm = false;
            }
        } else if (alarm) {
            active = best;
            if (quiet >= 20.0) {
                onset = time;
                buffered = 0;
            }
            int k = best / 2;
            recovery.start(k == SR ? 1 : Math.abs(mean[k]) / unit(k));
        }
        quiet = active >= 0 ? 0 : Math.min(quiet + 1, 1000);
        boolean incident = quiet < 20.0;
        int stamp = Limit.stamp(samples, profile.slotOfDay());
        for (int i = 0; i < 2 * N; i++) limits[i].observe(stat[i], stamp, incident);
        if (ended) {
            Arrays.fill(mean, 0);
            Arrays.fill(stat, 0);
        }
        profile.record(y, active >= 0);
        if (incident) buffer.set(buffered++ % WARM, y - usual);
        if (active < 0) {
            if (!routine) learn(recent);
            repeats += ((same ? 1 : 0) - repeats) / Math.min((double) (samples - born), memory);
            stepMean += (step - stepMean) / Math.min((double) (samples - born), memory);
            profile.learnLevel(y, Math.max(1024, 14.0 * 86400 / cadence.seconds()));
            rawLevel += (y - rawLevel) / Math.min((double) (samples - born), memory * 100);
        } else if (!routine && (Math.abs(recent) < 3 * noise || Math.abs(slow) < 3 * spreads[1].value())) {
            double moved = offset + Math.max(-4 * noise, Math.min(4 * noise, recent)) / offsetCount;
            if (Math.abs(moved) < Math.max(Math.abs(offset), 3 * wander.value())) offset = moved;
        }
        if (quiet == 20.0) for (Limit l : limits) l.endExcursion();
        if (samples % 32 == 0 || quiet == 20.0) review();
        return alarm ? Verdict.ALARM : active >= 0 ? Verdict.UNSETTLED : Verdict.NORMAL;
    }

    double shown, shownLimit;

    double unit(int k) {
        return k == 0 || k == 4 || k == SR ? noise : Math.max(noise, spreads[k == 5 ? 5 : 1].value());
    }

    double deviation(int k, double slow, double recent) {
        return (k == 0 || k == 4 || k == SR ? recent : k == 5 ? y - rawLevel : slow) / unit(k);
    }

    void update(double slow, double recent, double raw, double step) {
        for (int k = 0; k < N; k++) {
            if (k == SR || k == FLAT) continue;
            mean[k] += ((k == 0 || k == 4 ? recent : k == 5 ? raw : k == 8 ? step - stepMean : slow) - mean[k])
                    / WINDOW[k];
            stat[2 * k] = mean[k];
            stat[2 * k + 1] = -mean[k];
        }
        double z = Math.max(-3, Math.min(3, recent / noise)) * longRun, d = longRun;
        stat[2 * SR] = softplus(stat[2 * SR]) + d * z - d * d * d * d / 2 / (d * d);
        stat[2 * SR + 1] = softplus(stat[2 * SR + 1]) - d * z - d * d / 2;
        stat[2 * FLAT] = run;
    }

    static double softplus(double v) {
        return v > 30 ? v : Math.log(1 + Math.exp(v));
    }

    void learn(double recent) {
        double z = Math.max(-4, Math.min(4, recent / noise));
        rho += (z * lastZ - rho * (z * z + lastZ * lastZ) / 2)
                * 3
                / (Math.min((double) (samples - born), 3 * memory) + 16);
        rho = Math.max(-1, Math.min(1, rho));
        lastZ = z;
        for (int k = 0; k < N; k++)
            if (k != SR && k != FLAT) spreads[k].learn(mean[k], noise / Math.sqrt(2 * WINDOW[k] - 1), memory);
        offsetCount = Math.min(offsetCount + 1, 256.0);
        offset += z * noise / offsetCount;
        wander.learn(offset, noise, memory);
    }

    double settle(boolean first) {
        int n = Math.min(buffered, WARM);
        double[] v = new double[n];
        for (int i = 0; i < n; i++) v[i] = buffer.get((buffered - n + i) % WARM);
        double[] s = v.clone();
        Arrays.sort(s);
        double med = s[n / 2];
        for (int i = 0; i < n; i++) s[i] = Math.abs(v[i] - med);
        Arrays.sort(s);
        double reach = 3 * s[n * 3 / 4] > 0 ? 3.5 * s[n * 3 / 4] : s[n - 1 - n / 32];
        double c = 0, q = 0, lag = 0, st = 0;
        for (int i = 0; i < n; i++) {
            s[i] = Math.max(med - reach, Math.min(med + reach, v[i]));
            c += s[i] / n;
        }
        for (int i = 0; i < n; i++) {
            q += (s[i] - c) * (s[i] - c);
            if (i > 0) {
                lag += (s[i] - c) * (s[i - 1] - c);
                st += Math.abs(v[i] - v[i - 1]);
            }
        }
        double sd = Math.sqrt(q / Math.max(1, n - 1));
        rho = q > 0 ? lag / q : 0;
        stepMean = st / n;
        born = samples - n;
        offset = 0;
        offsetCount = n;
        double r = Math.max(0, Math.min(0.98, rho));
        for (int k = 0; k < N; k++) {
            double a = 1 - 1 / WINDOW[k];
            spreads[k].start(sd * Math.sqrt((1 + a * r) / (1 - a * r) / (2 * WINDOW[k] - 1)), n * 1.8);
        }
        wander.start(sd / Math.sqrt(n), n);
        for (Limit l : limits) l.dropExcursion();
        Arrays.fill(mean, 0);
        Arrays.fill(stat, 0);
        review();
        for (int i = 0; i < n; i++) {
            update(v[i] - c, v[i] - c, v[i] - c, i == 0 ? stepMean : Math.abs(v[i] - v[i - 1]));
            for (int j = 0; j < 2 * N; j++) limits[j].observe(stat[j], Limit.stamp(samples, 63), false);
        }
        for (Limit l : limits) l.endExcursion();
        Arrays.fill(mean, 0);
        Arrays.fill(stat, 0);
        review();
        return c;
    }

    void review() {
        double period = cadence.seconds();
        double budget = model.budget().samples(period);
        memory = Math.max(2048, 7 * 86400 / period);
        double level = Math.max(0, samples <= WARM ? last : profile.expected(false));
        floor = 1e-5 * level + 1e-9 + repeats * 0.5 * (Math.sqrt(level * level + 1 / period) - level);
        noise = Math.max(floor, spreads[0].value());
        double r = Math.max(0, Math.min(0.98, rho));
        double inflation = (1 + r) / (1 - r);
        longRun = 1 / Math.sqrt(inflation);
        double z = Gaussian.limit(budget * 12.0);
        double span =
                Math.min(samples * (1 - 1 / 8.0), Math.min(4 * 4.0 * budget, Math.max(4096, 56.0 * 86400 / period)));
        int stamp = Limit.stamp(samples, 0);
        double n = spreads[0].values();
        for (int k = 0; k < N; k++) {
            double theory;
            if (k == SR) {
                double w = Gaussian.widened(z, n / (2 * inflation)) / z;
                theory = Math.log(budget * 12.0) * Math.min(w * w, 100);
            } else if (k == FLAT) {
                theory = Math.max(
                        4,
                        2
                                * Math.log(budget * 12.0)
                                / -Math.log(Math.min(1 - 1e-9, repeats + 1.0 / (samples - born + 2))));
            } else {
                theory = Math.max(noise / Math.sqrt(2 * WINDOW[k] - 1), spreads[k].value())
                        * Gaussian.widened(z, n / (WINDOW[k] + (1 + r * r) / (1 - r * r) / 4) + 4);
            }
            limits[2 * k].review(theory, stamp, span, budget * 4.0);
            limits[2 * k + 1].review(theory, stamp, span, budget * 4.0);
        }
    }

    @Override
    public void acceptAsNormal() {
        if (run > 0) {
            run = -1;
        }
        int n = Math.min(buffered, WARM);
        double c = settle(false);
        profile.accept(c, clock.localMicros(time) - (time - onset), n);
        rawLevel += c;
        active = -1;
        quiet = 1000;
        review();
    }

    @Override
    public Evidence evidence() {
        double e = Math.max(0, expected), lo = Math.max(0, e - limits[1].value()), hi = e + limits[0].value();
        return new Evidence(shown, shownLimit, x, e * e, lo * lo, hi * hi);
    }

    @Override
    public Severity severity() {
        return Severity.ofSigmas((y - expected) / noise);
    }

    @Override
    public Finding finding() {
        String cause = best / 2 == FLAT ? "flat-line" : best % 2 == 0 ? "rise" : "drop";
        return new Finding(
                cause,
                onset,
                List.of(),
                "The rate is " + Text.number(x) + " packets/s, where " + Text.number(expected * expected)
                        + " is expected.");
    }

    @Override
    public void transfer(Fields f) {
        cadence.transfer(f);
        profile.transfer(f);
        wander.transfer(f);
        recovery.transfer(f);
        for (Limit l : limits) l.transfer(f);
        for (Spread s : spreads) s.transfer(f);
        f.each(stat);
        f.each(mean);
        samples = f.of(samples);
        born = f.of(born);
        onset = f.of(onset);
        buffered = f.of(buffered);
        quiet = f.of(quiet);
        active = f.of(active);
        run = f.of(run);
        offset = f.of(offset);
        offsetCount = f.of(offsetCount);
        rho = f.of(rho);
        lastZ = f.of(lastZ);
        repeats = f.of(repeats);
        last = f.of(last);
        noise = f.of(noise);
        longRun = f.of(longRun);
        memory = f.of(memory);
        rawLevel = f.of(rawLevel);
        stepMean = f.of(stepMean);
    }
}
