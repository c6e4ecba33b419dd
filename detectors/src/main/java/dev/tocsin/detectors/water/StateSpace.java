package dev.tocsin.detectors.water;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.detectors.water.physical.ParitySpace;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A plant's linear model, equation (10) of Do, Fillatre and Nikiforov: x' = A x + B u + F d and y = C x + D u + G d + ξ,
 * where the controls u and demands d are known and the noise ξ has covariance R. A wrong part is reported by a
 * {@link SettingException} that names it.
 */
public record StateSpace(
        Duration period,
        List<String> sensors,
        List<String> controls,
        List<String> demands,
        Matrix a,
        Matrix b,
        Matrix f,
        Matrix c,
        Matrix d,
        Matrix g,
        Matrix r) {

    private static final int LONGEST_ATTACK = 256;

    public StateSpace {
        sensors = List.copyOf(sensors);
        controls = List.copyOf(controls);
        demands = List.copyOf(demands);
        PeriodResampler.requireValid(period);
        if (sensors.isEmpty()) {
            throw new SettingException("sensors", "must name at least one channel");
        }
        Set<String> names = new HashSet<>();
        requireNew("sensors", sensors, names);
        requireNew("controls", controls, names);
        requireNew("demands", demands, names);
        int n = a.rows();
        int p = sensors.size();
        a.requireShape("A", n, n, "a row and a column for each state");
        b.requireShape("B", n, controls.size(), "a row for each state, a column for each control");
        f.requireShape("F", n, demands.size(), "a row for each state, a column for each demand");
        c.requireShape("C", p, n, "a row for each sensor, a column for each state");
        d.requireShape("D", p, controls.size(), "a row for each sensor, a column for each control");
        g.requireShape("G", p, demands.size(), "a row for each sensor, a column for each demand");
        r.requireShape("R", p, p, "a row and a column for each sensor");
        requireCovariance(r, sensors);
    }

    private static void requireNew(String list, List<String> names, Set<String> seen) {
        for (String name : names) {
            if (!seen.add(name)) {
                throw new SettingException(list, "the channel " + Text.quote(name) + " is named twice; keep one");
            }
        }
    }

    private static void requireCovariance(Matrix r, List<String> sensors) {
        double[][] root = r.cholesky();
        for (int i = 0; i < root.length; i++) {
            String sensor = Text.quote(sensors.get(i));
            if (r.get(i, i) <= 0) {
                throw new SettingException(
                        "R", "the noise variance of " + sensor + " must be above zero; no sensor is exact");
            }
            for (int j = 0; j < i; j++) {
                if (Math.abs(r.get(i, j) - r.get(j, i)) > 1e-9 * Math.sqrt(r.get(i, i) * r.get(j, j))) {
                    throw new SettingException(
                            "R",
                            "must be symmetric, but gives two covariances for " + Text.quote(sensors.get(j)) + " and "
                                    + sensor);
                }
            }
            if (!(root[i][i] > 1e-6 * Math.sqrt(r.get(i, i)))) {
                throw new SettingException(
                        "R",
                        "is not positive definite: the covariances of " + sensor
                                + " with the sensors before it leave it no noise of its own; make them smaller");
            }
        }
    }

    public int states() {
        return a.rows();
    }

    /** The sensors, then the controls, then the demands. */
    public List<String> channels() {
        return Stream.of(sensors, controls, demands).flatMap(List::stream).toList();
    }

    /** Refuses an attack that does not fit this plant or that no test could see. */
    public void check(Attack attack) {
        int actions = attack.profile().columns();
        if (attack.length() > LONGEST_ATTACK) {
            throw new SettingException(
                    "profile", "may have at most " + LONGEST_ATTACK + " rows; shorten it or use a longer period");
        }
        String columns = ", a column for each column of the profile";
        attack.onState().requireShape("Ba", states(), actions, "a row for each state" + columns);
        attack.onSensors().requireShape("Da", sensors.size(), actions, "a row for each sensor" + columns);
        ParitySpace space = new ParitySpace(this, attack.length());
        if (!space.reveals(signature(attack, attack.length(), attack.length(), 1))) {
            throw new InputException("this attack is undetectable: within its " + Text.count(attack.length(), "sample")
                    + " the sensors show only what a normal plant could show from another initial state. Add a sensor"
                    + " that the attacker cannot falsify, lengthen the profile, or remove the attack");
        }
    }

    /**
     * Runs one sample with no attack. Returns the sensors without noise, and moves {@code state} on.
     *
     * @param inputs the controls, then the demands
     */
    public double[] step(double[] state, double[] inputs) {
        double[] readings = new double[sensors.size()];
        c.addProduct(state, 0, readings);
        d.addProduct(inputs, 0, readings);
        g.addProduct(inputs, controls.size(), readings);
        double[] next = new double[state.length];
        a.addProduct(state, 0, next);
        b.addProduct(inputs, 0, next);
        f.addProduct(inputs, controls.size(), next);
        System.arraycopy(next, 0, state, 0, next.length);
        return readings;
    }

    /** Runs one sample of an attack that began {@code age} samples ago, at {@code size} times its profile. */
    public double[] step(double[] state, double[] inputs, Attack attack, int age, double size) {
        double[] readings = step(state, inputs);
        double[] actions = attack.actions(age, size);
        attack.onSensors().addProduct(actions, 0, readings);
        attack.onState().addProduct(actions, 0, state);
        return readings;
    }

    /** The matrix that turns independent standard normal numbers into this plant's sensor noise. */
    public double[][] noiseRoot() {
        return r.cholesky();
    }

    /** ℳθ: what an attack cut to {@code duration} adds to the sensors over {@code samples} samples, oldest first. */
    @Internal
    public double[] signature(Attack attack, int samples, int duration, double size) {
        int p = sensors.size();
        double[] signature = new double[samples * p];
        double[] state = new double[states()];
        double[] none = new double[controls.size() + demands.size()];
        for (int age = 0; age < samples; age++) {
            double[] readings = age < duration ? step(state, none, attack, age, size) : step(state, none);
            System.arraycopy(readings, 0, signature, age * p, p);
        }
        return signature;
    }
}
