package dev.tocsin.detectors.snr;

import dev.tocsin.detectors.DetectorContract;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import java.util.List;
import org.junit.jupiter.api.Nested;

class SnrContractsTest {
    /** Its state is frozen half way, which is in the middle of the jamming. */
    abstract static class Contract extends DetectorContract {
        private final String detector;

        Contract(String detector) {
            this.detector = detector;
        }

        @Override
        protected DetectorType type() {
            return Link.type(detector);
        }

        @Override
        protected Model model() {
            return detector.equals("auto") ? Link.model(detector) : Link.model(detector, "long-window", "200");
        }

        @Override
        protected List<Sample> trace() {
            return new Link(1)
                    .pace(25)
                    .steady(20, 35)
                    .then(8, (time, random) -> (random.nextDouble() < 0.8 ? 15 : 35) + random.nextGaussian())
                    .steady(20, 35)
                    .frames();
        }
    }

    @Nested
    class Auto extends Contract {
        Auto() {
            super("auto");
        }

        @Override
        protected int stateLimitBytes() {
            return 6 * 1024;
        }
    }

    @Nested
    class SimpleMin extends Contract {
        SimpleMin() {
            super("simple-min");
        }
    }

    @Nested
    class SimpleMaxMin extends Contract {
        SimpleMaxMin() {
            super("simple-max-min");
        }
    }

    @Nested
    class SimpleAvg extends Contract {
        SimpleAvg() {
            super("simple-avg");
        }
    }

    @Nested
    class CusumMin extends Contract {
        CusumMin() {
            super("cusum-min");
        }
    }

    @Nested
    class CusumMaxMin extends Contract {
        CusumMaxMin() {
            super("cusum-max-min");
        }
    }

    @Nested
    class CusumAvg extends Contract {
        CusumAvg() {
            super("cusum-avg");
        }
    }
}
