package dev.tocsin.detectors.water;

import java.util.Arrays;

/**
 * A known way to attack a plant, equations (11) and (12) of Do, Fillatre and Nikiforov.
 *
 * @param onState Ba: how each of the attacker's actions moves the state
 * @param onSensors Da: how each action falsifies the sensors
 * @param profile the actions, a row for each sample; the attack must be found within as many samples
 */
public record Attack(String name, Matrix onState, Matrix onSensors, Matrix profile) {
    /** L, the attack's duration in samples. */
    public int length() {
        return profile.rows();
    }

    /** The actions at this many samples after the start, times {@code size}. */
    double[] actions(int age, double size) {
        double[] actions = new double[profile.columns()];
        Arrays.setAll(actions, i -> size * profile.get(age, i));
        return actions;
    }
}
