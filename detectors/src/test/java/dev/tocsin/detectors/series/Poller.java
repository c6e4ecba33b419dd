package dev.tocsin.detectors.series;

import dev.tocsin.detectors.Micros;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** A device's counter over a known rate, as a poller with seeded habits and faults reports it. */
final class Poller {
    static final long START = 1_768_262_400;

    final double period;
    final double jitter;
    final int copies;
    /** 0 if the counter is always fresh. */
    final double refresh;

    final int width;
    final boolean signed;
    final double rate;
    final double noise;
    final List<String> faults = new ArrayList<>();

    private final SplittableRandom random;
    private final double copyDelay;

    /** One reading: its stamp, the true time of its poll in seconds from the start, and its value. */
    record Reading(long stampMicros, double seconds, double value) {}

    Poller(long seed) {
        random = new SplittableRandom(seed);
        period = new double[] {1, 10, 30, 60, 300}[random.nextInt(5)];
        jitter = random.nextBoolean() ? 0 : random.nextDouble(0.1) * period;
        copies = Math.max(1, random.nextInt(4));
        copyDelay = random.nextBoolean() ? 0.02 : random.nextDouble(copies == 2 ? 0.8 : 0.15) * period;
        refresh = random.nextInt(3) > 0
                ? 0
                : period * (random.nextBoolean() ? random.nextInt(2, 7) : random.nextDouble(1.3, 6));
        width = random.nextBoolean() ? 32 : 64;
        signed = random.nextBoolean();
        noise = random.nextDouble(0.01, 0.04);
        // A tenfold flood must stay under one turn of a 32-bit counter between polls, or nothing could read it.
        double fastest = 0.06 * 0x1p32 / (1.2 * Math.max(period, refresh) + period);
        rate = random.nextBoolean() ? fastest : Math.exp(random.nextDouble(Math.log(2000), Math.log(fastest)));
    }

    /** The time between two values of the counter. */
    double cycle() {
        return Math.max(period, refresh);
    }

    /** So many cycles of readings, at {@code shape} times the rate, with a fault every 25 cycles from 40 to {@code faultsUntil}. */
    List<Reading> poll(int cycles, int faultsUntil, DoubleUnaryOperator shape) {
        double[] total = new double[cycles + 8];
        for (int i = 1; i < total.length; i++) {
            total[i] = total[i - 1]
                    + Math.rint(rate * cycle() * shape.applyAsDouble(i - 1) * random.nextGaussian(1, noise));
        }
        List<Reading> readings = new ArrayList<>();
        double offset = Math.rint(random.nextDouble(width == 32 ? 0x1p32 : 1e12));
        double phase = random.nextDouble(cycle());
        double skew = 0;
        double nextFault = 40;
        int spell = 0;
        double spellValue = Double.NaN;
        for (int poll = 0; poll * period < cycles * cycle(); poll++) {
            double seconds = phase + (poll + 1) * period + random.nextDouble() * jitter;
            double stray = 0;
            if (seconds > nextFault * cycle() && nextFault < faultsUntil) {
                nextFault += 25;
                int fault = random.nextInt(7);
                switch (fault) {
                    case 0 -> offset = -at(total, seconds - random.nextDouble(period));
                    case 1, 2, 3 -> {
                        spell = random.nextInt(1, 11);
                        spellValue = fault == 1 ? Double.NaN : fault == 2 ? 0 : signed ? -1 : Math.pow(2, width) - 1;
                    }
                    case 4 -> skew -= step();
                    case 5 -> skew += step();
                    default -> stray = step();
                }
                faults.add(List.of("reboot", "missed", "zeros", "ones", "back", "forward", "stray")
                                .get(fault) + " at " + Math.round(seconds / cycle())
                        + (fault > 3 ? " by " + (skew + stray) : ""));
            }
            for (int copy = 0; copy < copies; copy++) {
                double now = seconds + copy * copyDelay;
                double value = spell > 0 ? spellValue : shown(Math.max(0, offset + at(total, now)));
                if (!Double.isNaN(value)) {
                    long stamp = START * Micros.SECOND + Math.round((now + skew + (copy == 0 ? stray : 0)) * 1e6);
                    readings.add(new Reading(stamp, now, value));
                }
            }
            spell--;
        }
        return readings;
    }

    /** From a fraction of a poll to 20 hours, and often a whole number of polls. */
    private double step() {
        return random.nextInt(3) == 0
                ? period * random.nextInt(1, 6)
                : Math.exp(random.nextDouble(Math.log(period / 3), Math.log(72_000)));
    }

    private double at(double[] total, double seconds) {
        int whole = (int) (seconds / cycle());
        return Math.rint(
                total[whole] + (refresh > 0 ? 0 : (total[whole + 1] - total[whole]) * (seconds / cycle() - whole)));
    }

    private double shown(double count) {
        return width == 64 ? count : signed ? (int) (long) count : count % 0x1p32;
    }

    @Override
    public String toString() {
        return "period %s, jitter %.2f, %d copies %.2f apart, refresh %.2f, %d bits, rate %.0f, noise %.3f, %s"
                .formatted(period, jitter, copies, copyDelay, refresh, width, rate, noise, faults);
    }
}
