package dev.tocsin.traces.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.ResidualSpace;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.commons.math3.random.RandomGenerator;

/** The false data of a simulated attack. */
final class FalseDataInjection {
    /** What the attacker adds. */
    enum Attack {
        /** A constant, on the attacked meters. */
        BIAS,
        /** A bias that grows from nothing to its full size. */
        RAMP,
        /** White noise, on each attacked meter by itself. */
        NOISE,
        /** a = Hc: what a change of one state would add to every meter that it touches. */
        STEALTHY,
        NONE
    }

    static final Setting<Attack> ATTACK =
            Setting.choice("attack", "The attack: bias (default), ramp, noise, stealthy or none.", Attack.class);
    static final Setting<String> METERS = Setting.text(
            "attack-meter",
            "METERS",
            "The attacked meters, such as flow_1_2 or 'inj_*,flow_1_2'. Default: all for noise, else one of median redundancy.");
    static final Setting<Double> SIZE = Setting.number(
                    "attack-size",
                    "MW",
                    "The false data on each, or its standard deviation. Default: 8 times the meter's noise; for noise, 1.5 times.")
            .requiring(mw -> mw != 0 && Math.abs(mw) <= 1e12, "must be at most 1e12 in size, and not 0");

    private static final double BIAS_SIGMAS = 8;
    private static final double NOISE_SIGMAS = 1.5;

    private final Attack attack;
    private final double[] sizes;

    FalseDataInjection(Settings settings, MeterModel model, ResidualSpace space) {
        attack = settings.get(ATTACK, Attack.BIAS);
        sizes = new double[model.names().size()];
        if (attack == Attack.NONE) {
            return;
        }
        int[] targets = settings.find(METERS)
                .map(names -> named(names, model, space))
                .orElseGet(() -> attack == Attack.NOISE
                        ? space.meters()
                        : new int[] {space.degrees() > 0 ? space.typicalMeter() : space.meters()[0]});
        for (int meter : targets) {
            sizes[meter] =
                    settings.get(SIZE, (attack == Attack.NOISE ? NOISE_SIGMAS : BIAS_SIGMAS) * model.noiseMw(meter));
        }
        if (attack == Attack.STEALTHY) {
            if (targets.length > 1 || !model.isLive(targets[0])) {
                throw METERS.error(
                        "must name one meter that depends on the state; a stealthy attack works out the others");
            }
            disguise(model, targets[0]);
        }
    }

    private static int[] named(String patterns, MeterModel model, ResidualSpace space) {
        BitSet named = new BitSet();
        for (String pattern : patterns.split(",", -1)) {
            BitSet matching;
            try {
                matching = model.matching(pattern.strip());
            } catch (InputException e) {
                throw METERS.error(String.valueOf(e.getMessage()));
            }
            if (Arrays.stream(space.meters()).noneMatch(matching::get)) {
                throw METERS.error(Text.quote(pattern) + " is not among the simulated meters");
            }
            named.or(matching);
        }
        return Arrays.stream(space.meters()).filter(named::get).toArray();
    }

    /** Shifts the state that moves the target most, by as much as gives the target its size. */
    private void disguise(MeterModel model, int target) {
        double[] unit = new double[model.states()];
        int best = 0;
        double strongest = 0;
        for (int state = 0; state < unit.length; state++) {
            unit[state] = 1;
            double response = model.response(target, unit);
            unit[state] = 0;
            if (Math.abs(response) > Math.abs(strongest)) {
                best = state;
                strongest = response;
            }
        }
        double shift = sizes[target] / strongest;
        double[] column = TrueReadings.column(model, best);
        Arrays.setAll(sizes, meter -> shift * column[meter]);
    }

    boolean isNone() {
        return attack == Attack.NONE;
    }

    /** The MW added to a meter, once this share of the attack has passed. */
    double on(int meter, double progress, RandomGenerator random) {
        return sizes[meter] * (attack == Attack.RAMP ? progress : attack == Attack.NOISE ? random.nextGaussian() : 1);
    }
}
