package dev.tocsin.detectors.auto;

import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;

final class Profile {
    private static final int MEAN = 0, HIGH = 1, LOW = 2;
    private final Slots slots;
    private final double[] scratch = new double[7];

    private double level;
    private double levelCount;
    private long slot = Long.MIN_VALUE;
    private double sum, lowest, highest;
    private int count;
    private boolean disturbed;

    private double before, centre, after;
    private boolean known;
    double usualHigh, usualLow;
    double routineHigh, routineLow;
    private double scatter, reachUp, reachDown;
    private int scatters, reaches;
    private double shift;
    private long shiftSlot;
    private int shiftDoubts;
    private double phase;

    Profile(Pages pages) {
        slots = new Slots(pages);
    }

    void start(double level, int samples) {
        this.level = level;
        levelCount = samples;
    }

    boolean isKnown() {
        return known;
    }

    int slotOfDay() {
        return Math.floorMod(slot, Slots.PER_DAY);
    }

    /** Moves to a time, and says whether that began a slot. */
    boolean advance(long localMicros, double noise) {
        long now = Math.floorDiv(localMicros + Slots.MICROS / 2, Slots.MICROS);
        phase = (localMicros - now * Slots.MICROS) * (1.0 / Slots.MICROS);
        if (now == slot) {
            return false;
        }
        boolean next = now == slot + 1;
        if (count > 0) {
            next &= close(noise);
            if (now == slot + 2) {
                slots.put(slot + 1, sum / count, lowest, highest, disturbed);
            }
        }
        slot = now;
        sum = 0;
        count = 0;
        disturbed = false;
        before = next ? centre : cycle(now - 1);
        centre = next ? after : cycle(now);
        after = cycle(now + 1);
        known = !Double.isNaN(centre);
        findRoutine(noise);
        return true;
    }

    double expected(boolean smooth) {
        if (!known) return level;
        double other = phase < 0 ? before : after;
        return level + (smooth && !Double.isNaN(other) ? centre + Math.abs(phase) * (other - centre) : centre);
    }

    void record(double value, boolean inIncident) {
        lowest = count == 0 ? value : Math.min(lowest, value);
        highest = count == 0 ? value : Math.max(highest, value);
        sum += value;
        count++;
        disturbed |= inIncident;
    }

    void learnLevel(double value, double memory) {
        levelCount = Math.min(levelCount + 1, memory);
        double step = (value - level) / levelCount;
        level += step;
    }

    private boolean close(double noise) {
        double mean = sum / count;
        boolean same = true;
        if (shift != 0) {
            double with = predicted(slot), kept = shift;
            shift = 0;
            double without = predicted(slot);
            shiftDoubts = Math.abs(mean - without) < Math.abs(mean - with) / 2
                            && Math.abs(with - without) > Math.abs(kept) / 2
                    ? shiftDoubts + 1
                    : 0;
            if (shiftDoubts >= 2) {
                level -= kept;
                same = false;
            } else if (slot - shiftSlot < Slots.KEPT) {
                shift = kept;
            }
        }
        if (known && !disturbed) {
            double usual = predicted(slot);
            if (!Double.isNaN(usual)) {
                double error = Math.abs(mean - usual) * 1.25;
                scatters = Math.min(scatters + 1, 3 * Slots.PER_WEEK);
                scatter += (Math.min(error, 4 * Math.max(scatter, noise)) - scatter) * 3 / (scatters + 2);
            }
        }
        slots.put(slot, mean, lowest, highest, disturbed);
        return same;
    }

    private double predicted(long at) {
        return weekly(at, MEAN, daily(at, MEAN));
    }

    private double cycle(long at) {
        double day = daily(at, MEAN);
        if (Double.isNaN(day)) return day;
        double week = weekly(at, MEAN, day);
        return shrunk(day - level, 1.0 * scatter) + shrunk(week - day, 2.0 * scatter);
    }

    private static double shrunk(double effect, double noise) {
        return Math.abs(effect) <= noise ? 0 : effect - noise * noise / effect;
    }

    private void findRoutine(double noise) {
        routineHigh = Double.NaN;
        routineLow = Double.NaN;
        usualHigh = weekly(slot, HIGH, daily(slot, HIGH));
        usualLow = weekly(slot, LOW, daily(slot, LOW));
        if (!known || Double.isNaN(usualHigh)) return;
        double middle = predicted(slot);
        double up = Math.max(0, usualHigh - middle), down = Math.max(0, middle - usualLow);
        double upLimit = Math.max(2.0 * reachUp, 3 * noise), downLimit = Math.max(2.0 * reachDown, 3 * noise);
        if (up > upLimit || down > downLimit) {
            routineHigh = usualHigh + up / 4;
            routineLow = usualLow - down / 4;
        }
        reaches = Math.min(reaches + 1, 2 * Slots.PER_DAY);
        reachUp += (Math.min(up, 2 * upLimit) - reachUp) / reaches;
        reachDown += (Math.min(down, 2 * downLimit) - reachDown) / reaches;
    }

    private double daily(long at, int what) {
        int n = gather(at, Slots.PER_DAY, 7, what);
        if (n == 0) return Double.NaN;
        return middle(n, level);
    }

    private double weekly(long at, int what, double daily) {
        int n = gather(at, Slots.PER_WEEK, 3, what);
        return n == 0 || Double.isNaN(daily) || (n == 1) ? daily : middle(n, daily);
    }

    private double middle(int n, double tieBreak) {
        return n % 2 == 1 ? scratch[n / 2] : Math.max(scratch[n / 2 - 1], Math.min(scratch[n / 2], tieBreak));
    }

    private int gather(long at, int stride, int most, int what) {
        int n = 0;
        boolean incident = false;
        for (int back = 1; back <= most; back++) {
            long then = at - (long) back * stride;
            long record = slots.get(then);
            if (record == 0) continue;
            incident = Slots.wasIncident(record);
            double value = read(then, record, what);
            for (int side = -1; what != MEAN && side <= 1; side += 2) {
                long near = slots.get(then + side);
                if (near != 0) {
                    incident |= Slots.wasIncident(near);
                    value = what == HIGH
                            ? Math.max(value, read(then + side, near, what))
                            : Math.min(value, read(then + side, near, what));
                }
            }
            int i = n++;
            for (; i > 0 && scratch[i - 1] > value; i--) scratch[i] = scratch[i - 1];
            scratch[i] = value;
        }
        return n == 1 && incident ? 0 : n;
    }

    private double read(long at, long record, int what) {
        double value = what == MEAN ? Slots.mean(record) : what == HIGH ? Slots.highest(record) : Slots.lowest(record);
        return at < shiftSlot ? Math.max(0, value + shift) : value;
    }

    void accept(double change, long onsetLocalMicros, int samples) {
        if (shift != 0) slots.shiftBefore(shiftSlot, shift);
        shift = change;
        shiftSlot = Math.floorDiv(onsetLocalMicros + Slots.MICROS / 2, Slots.MICROS);
        shiftDoubts = 0;
        level += change;
        levelCount = samples;
        usualHigh += change;
        usualLow += change;
        routineHigh += change;
        routineLow += change;
    }

    void transfer(Fields fields) {
        slots.transfer(fields);
        level = fields.of(level);
        levelCount = fields.of(levelCount);
        slot = fields.of(slot);
        sum = fields.of(sum);
        lowest = fields.of(lowest);
        highest = fields.of(highest);
        count = fields.of(count);
        disturbed = fields.of(disturbed);
        before = fields.of(before);
        centre = fields.of(centre);
        after = fields.of(after);
        known = fields.of(known);
        usualHigh = fields.of(usualHigh);
        usualLow = fields.of(usualLow);
        routineHigh = fields.of(routineHigh);
        routineLow = fields.of(routineLow);
        scatter = fields.of(scatter);
        reachUp = fields.of(reachUp);
        reachDown = fields.of(reachDown);
        scatters = fields.of(scatters);
        reaches = fields.of(reaches);
        shift = fields.of(shift);
        shiftSlot = fields.of(shiftSlot);
        shiftDoubts = fields.of(shiftDoubts);
    }
}
