package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.Internal;

/** Where a statistic starts, at first and after each alarm. */
@Internal
public interface StartValue {
    /** The starting carry; a function of {@code seed} alone. It allocates nothing. */
    double carry(long seed);

    /** The statistic's starting value, or its mean if it is random. */
    double headStart();

    /** This start as weights on the nodes of the run lengths of its own design. */
    double[] weights(RunLengthSolver runs);

    /** The same start every time. */
    record Fixed(Procedure procedure, double headStart) implements StartValue {
        @Override
        public double carry(long seed) {
            return headStart == 0 ? 0 : procedure.carry(Math.log(headStart));
        }

        @Override
        public double[] weights(RunLengthSolver runs) {
            return runs.from(headStart);
        }
    }
}
