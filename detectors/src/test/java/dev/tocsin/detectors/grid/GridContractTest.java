package dev.tocsin.detectors.grid;

import dev.tocsin.detectors.DetectorContract;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import java.util.List;
import org.junit.jupiter.api.Nested;

class GridContractTest {
    private static final Mesh MESH = new Mesh(2);

    /** Noise on every meter and a bias on one, with a meter that is often missing. */
    private static final Mesh.Errors ATTACK = (sample, meter, random) -> {
        double error = random.nextGaussian();
        if (meter.equals("inj_4") && sample % 7 == 3) {
            return Double.NaN;
        }
        return sample < 140 || sample >= 170 ? error : 6 * error + (meter.equals("flow_1_2") ? 9 : 0);
    };

    abstract static class OnReadings extends DetectorContract {
        private final String detector;
        private final Model model;

        OnReadings(String detector, Model model) {
            this.detector = detector;
            this.model = model;
        }

        @Override
        protected DetectorType type() {
            return Mesh.type(detector);
        }

        @Override
        protected Model model() {
            return model;
        }

        @Override
        protected List<Sample> trace() {
            return MESH.readings(260, 1, ATTACK);
        }
    }

    abstract static class OnResiduals extends OnReadings {
        OnResiduals(Model model) {
            super("auto", model);
        }

        @Override
        protected List<Sample> trace() {
            return MESH.residuals(260, 1, Mesh.bias("flow_1_2", 9, 140, 170));
        }
    }

    private static final Model GLRT = MESH.build("glrt", "threshold-runs", "2000");

    @Nested
    class AutoOnModel extends OnReadings {
        AutoOnModel() {
            super("auto", MESH.build("auto", "meter-noise", "1"));
        }
    }

    /** Its state is frozen with a line open, a meter set aside and the noise's growth learned. */
    @Nested
    class AutoOnAc extends OnReadings {
        AutoOnAc() {
            super("auto", Mesh.build("auto", AcRing.MODEL));
        }

        @Override
        protected List<Sample> trace() {
            return AcRing.readings(600, n -> n >= 280 && n < 330, n -> n >= 240 && n < 400);
        }

        @Override
        protected int firstStateVersion() {
            return 2;
        }
    }

    @Nested
    class MeterAtShare extends OnReadings {
        MeterAtShare() {
            super("meter-cusum", MESH.build("meter-cusum", "meter-noise", "1%+1"));
        }
    }

    @Nested
    class AutoAfterWarmUp extends OnResiduals {
        AutoAfterWarmUp() {
            super(Mesh.withoutModel("auto", "warm-up", "100"));
        }
    }

    @Nested
    class AutoOnFit extends OnResiduals {
        AutoOnFit() {
            super(Mesh.build("auto", rounded(MESH.fitted(500, 2))));
        }
    }

    @Nested
    class Rao extends OnReadings {
        Rao() {
            super("rao-cusum", MESH.build("rao-cusum"));
        }
    }

    @Nested
    class Meter extends OnReadings {
        Meter() {
            super("meter-cusum", MESH.build("meter-cusum"));
        }
    }

    @Nested
    class Covariance extends OnReadings {
        Covariance() {
            super("glrt", GLRT);
        }

        @Override
        protected int stateLimitBytes() {
            return 20 * 1024;
        }
    }

    /** The frozen fingerprint must not hang on the last bits of a fit. */
    private static ResidualCovariance rounded(ResidualCovariance fitted) {
        return new ResidualCovariance(
                fitted.meters().stream()
                        .map(meter -> new ResidualCovariance.Meter(
                                meter.name(),
                                0,
                                rounded(meter.deviationMw()),
                                meter.factor().stream()
                                        .map(GridContractTest::rounded)
                                        .toList()))
                        .toList(),
                new ResidualCovariance.History(500, 6, 0));
    }

    private static double rounded(double value) {
        return Math.round(value * 1e4) / 1e4;
    }
}
