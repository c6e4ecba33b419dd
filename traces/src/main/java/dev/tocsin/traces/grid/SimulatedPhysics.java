package dev.tocsin.traces.grid;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.AcCase;
import dev.tocsin.detectors.grid.residual.MeterModel;
import dev.tocsin.detectors.grid.residual.Network;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.settings.Values;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.math3.random.Well512a;

/**
 * The equations that a simulated grid obeys.
 *
 * @param tripped those with the line open, if one trips
 */
record SimulatedPhysics(TrueReadings intact, Optional<TrueReadings> tripped) {
    /** A kind of power flow. */
    enum Equations {
        DC,
        AC
    }

    static final Setting<Equations> PHYSICS = Setting.choice(
            "physics",
            "What the readings obey: dc (default), which is lossless, or ac, as real meters do.",
            Equations.class);
    static final Setting<Double> IMPEDANCE_ERROR = Setting.of(
                    "impedance-error",
                    "PERCENT",
                    "With ac physics, how far the true impedances are from the case's. Default: 2%.",
                    SimulatedPhysics::share)
            .requiring(share -> share >= 0 && share <= 0.5, "must lie between 0% and 50%");
    static final Setting<Double> LOAD = Setting.of(
                    "load",
                    "PERCENT",
                    "The mean load, as a share of the case's. Default: 100%.",
                    SimulatedPhysics::share)
            .requiring(share -> share > 0 && share <= 10, "must be above 0% and at most 1000%");
    static final Setting<String> TRIP =
            Setting.text("trip", "METER", "A line that opens for a while, by its flow meter, such as flow_1_3.");

    private static final double USUAL_IMPEDANCE_ERROR = 0.02;

    static SimulatedPhysics of(Settings settings, MeterModel model, long seed) {
        boolean ac = settings.get(PHYSICS, Equations.DC) == Equations.AC;
        if (!ac && settings.has(IMPEDANCE_ERROR)) {
            throw IMPEDANCE_ERROR.error("applies only to ac physics");
        }
        if (model.network().isEmpty()) {
            if (ac || settings.has(TRIP)) {
                throw (ac ? PHYSICS : TRIP).error("needs a MATPOWER case as the model; an explicit H has no lines");
            }
            return new SimulatedPhysics(TrueReadings.ofMatrix(model), Optional.empty());
        }
        Network network = model.network().get();
        Function<Network, TrueReadings> physics = actual -> TrueReadings.ofDc(network, actual);
        if (ac) {
            AcCase stated = network.ac()
                    .orElseThrow(
                            () -> PHYSICS.error(
                                    "ac needs a case whose resistances, charging, voltages and reactive powers are all finite numbers"));
            // The errors have numbers of their own, so a seed gives the same load and noise under either physics.
            AcCase truth = TrueReadings.withErrors(
                    stated, settings.get(IMPEDANCE_ERROR, USUAL_IMPEDANCE_ERROR), new Well512a(~seed));
            physics = actual -> TrueReadings.ofAc(network, actual, truth);
        }
        return new SimulatedPhysics(
                physics.apply(network),
                settings.find(TRIP).map(name -> opened(name, model, network)).map(physics));
    }

    private static Network opened(String name, MeterModel model, Network network) {
        BitSet named;
        try {
            named = model.matching(name.strip());
        } catch (InputException e) {
            throw TRIP.error(String.valueOf(e.getMessage()));
        }
        int branch = named.nextSetBit(0);
        if (named.cardinality() > 1 || branch >= network.branches().size() || !model.isLive(branch)) {
            throw TRIP.error(Text.quote(name) + " is not the flow meter of one line that is in service");
        }
        Network opened = network.without(branch);
        if (opened.islands() > network.islands()) {
            throw TRIP.error(
                    "opening " + Text.quote(name) + " would cut off a part of the grid; choose a line in a loop");
        }
        return opened;
    }

    private static double share(String text) {
        String percent = text.strip();
        if (!percent.endsWith("%")) {
            throw new InputException(Text.quote(text) + " is not a percentage, such as 80%");
        }
        return Values.number(percent.substring(0, percent.length() - 1)) / 100;
    }
}
