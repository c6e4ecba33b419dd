package dev.tocsin.detectors.grid.detector;

import dev.tocsin.detectors.Detector;
import dev.tocsin.detectors.Evidence;
import dev.tocsin.detectors.Finding;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.grid.ac.AcModel;
import dev.tocsin.detectors.grid.residual.ResidualSource;
import dev.tocsin.detectors.grid.residual.Residuals;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.Pages;
import java.util.Optional;

/** A test on residuals as their source gives them: those of the DC model, or the user's own. */
final class GridDetector implements Detector {
    private final ResidualSource.Reader reader;
    private final ResidualJudge<SequentialTest> judge;
    private final Optional<AcModel> ac;

    GridDetector(GridModel model, Pages pages) {
        reader = model.source().newReader(pages);
        judge = new ResidualJudge<>(model.budget(), model.source().capacity(), model.test()::create, pages);
        ac = model.ac();
    }

    @Override
    public Verdict observe(Sample sample) {
        judge.cadence().observe(sample.timeMicros());
        Residuals read = reader.read(sample);
        return read == null || read.degrees == 0
                ? Verdict.LEARNING
                : judge.judge(sample, reader.space(), read, reader.generation(), false);
    }

    @Override
    public void expectations(double[] expectedMw, double[] marginMw) {
        judge.expectations(expectedMw, marginMw);
    }

    @Override
    public Evidence evidence() {
        return judge.evidence();
    }

    @Override
    public Severity severity() {
        return judge.severity();
    }

    @Override
    public Finding finding() {
        AlarmDiagnosis alarm = judge.diagnose();
        return alarm.switching(fault -> true, null)
                .map(Diagnosis::finding)
                .or(() -> ac.flatMap(alarm::misfit))
                .orElseGet(() -> alarm.badData().finding());
    }

    @Override
    public void acceptAsNormal() {
        reader.relearn();
        judge.test().relearn();
        judge.settle();
    }

    @Override
    public void transfer(Fields fields) {
        judge.transfer(fields, reader::transfer);
    }
}
