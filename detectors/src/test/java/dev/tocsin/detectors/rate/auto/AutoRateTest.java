package dev.tocsin.detectors.rate.auto;

import dev.tocsin.detectors.DetectorContract;
import dev.tocsin.detectors.DetectorType;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.auto.AutoRate;
import java.util.List;

class AutoRateTest extends DetectorContract {
    @Override
    protected DetectorType type() {
        return AutoRate.types().get(0);
    }

    @Override
    protected Model model() {
        return Traffic.every(1, "zone", "Europe/Oslo").monitor().model();
    }

    /** Twenty days with a cycle and a nightly job; half way, where the state is frozen, a flood is going on. */
    @Override
    protected List<Sample> trace() {
        return Traffic.every(900)
                .samples(
                        20,
                        Traffic.around(day -> 1000
                                + 500 * Math.sin(2 * Math.PI * day)
                                + (Traffic.during(day % 1, 0.1, 1) || Traffic.during(day, 9.9, 5) ? 4000 : 0)));
    }
}
