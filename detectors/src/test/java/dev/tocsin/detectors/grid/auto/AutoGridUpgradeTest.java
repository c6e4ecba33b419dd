package dev.tocsin.detectors.grid.auto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Model;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.AcRing;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The tests alone, on the DC model, are the first release's detector and write its state. */
class AutoGridUpgradeTest {
    @ParameterizedTest(name = "with offsets accepted: {0}")
    @ValueSource(booleans = {false, true})
    void aReleasedSeriesThatAlarmsOnAcReadingsSettlesAndFindsTheNextAttack(boolean accepted) {
        ResidualSource source = ResidualSource.of(AcRing.MODEL);
        Model released = AutoGridTests.model(Settings.NONE, source);
        Model current = AutoGridModel.of(Settings.NONE, source);
        assertThat(current.fingerprint()).isEqualTo(released.fingerprint());
        List<Sample> samples = AcRing.readings(1600, n -> n >= 1500, n -> false);

        Pages pages = new Pages();
        Detector before = released.newDetector(pages, 1);
        samples.subList(0, 300).forEach(before::observe);
        if (accepted) {
            before.acceptAsNormal();
        }
        assertThat(samples.subList(300, 1000).stream().map(before::observe)).contains(Verdict.ALARM);
        Map<Integer, byte[]> store = new HashMap<>();
        pages.saveChanged(store::put);

        Detector after = current.newDetector(new Pages(store::get), 1);
        Fields.load(1, Fields.save(1, before::transfer), after::transfer);
        samples.subList(1000, 1020).forEach(after::observe);
        assertThat(samples.subList(1020, 1500).stream().map(after::observe))
                .doesNotContain(Verdict.ALARM, Verdict.UNSETTLED)
                .endsWith(Verdict.NORMAL);
        assertThat(after.observe(samples.get(1500))).isEqualTo(Verdict.ALARM);
        assertThat(after.finding().channels()).containsExactly("flow_2_3");
    }
}
