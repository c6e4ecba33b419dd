package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.settings.SettingException;
import java.util.List;
import java.util.Map;

/**
 * A water system described by its matrices, with the attacks to look for.
 *
 * @param units the unit of each channel that has one, for messages
 * @param operation how the plant runs in a simulation; detectors do not read it
 */
public record PhysicalPlant(StateSpace system, List<Attack> attacks, Map<String, String> units, Operation operation)
        implements Plant {

    private static final int MOST_ATTACKS = 32;

    public PhysicalPlant {
        attacks = List.copyOf(attacks);
        units = Map.copyOf(units);
        if (attacks.isEmpty() || attacks.size() > MOST_ATTACKS) {
            throw new SettingException("attacks", "must name from 1 to " + MOST_ATTACKS + " attacks");
        }
        attacks.forEach(system::check);
    }

    /**
     * A steady way to run the plant.
     *
     * @param state the initial state
     * @param inputs the mean of each control, then of each demand
     * @param inputNoise the standard deviation of each of those
     */
    public record Operation(List<Double> state, List<Double> inputs, List<Double> inputNoise) {
        public Operation {
            state = List.copyOf(state);
            inputs = List.copyOf(inputs);
            inputNoise = List.copyOf(inputNoise);
        }
    }

    /** The length of the longest attack. */
    @Internal
    public int window() {
        return attacks.stream().mapToInt(Attack::length).max().orElseThrow();
    }

    /** Everything that the error probabilities depend on. */
    @Internal
    public Fingerprint digest() {
        Fingerprint digest = system.r().addTo(system.c().addTo(system.a().addTo(Fingerprint.of("water"))));
        for (Attack attack : attacks) {
            digest = attack.profile()
                    .addTo(attack.onSensors().addTo(attack.onState().addTo(digest)));
        }
        return digest;
    }
}
