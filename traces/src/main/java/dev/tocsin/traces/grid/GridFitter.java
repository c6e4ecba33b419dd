package dev.tocsin.traces.grid;

import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.grid.residual.Coverage;
import dev.tocsin.detectors.grid.residual.ResidualCovariance;
import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import dev.tocsin.traces.Fitter;
import dev.tocsin.traces.MeasurementSink;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Learns the covariance of an estimator's residuals. All keys are taken as histories of one grid. */
final class GridFitter implements Fitter {

    @Override
    public List<Setting<?>> settings() {
        return List.of();
    }

    @Override
    public Fit fit(Settings settings, Consumer<MeasurementSink> history) {
        HistorySampler excerpts = new HistorySampler();
        history.accept(excerpts);
        ResidualCovariance covariance = ResidualCovariance.learn(excerpts.names(), excerpts.rows());
        return new Fit(CovarianceFile.write(covariance), report(excerpts, covariance));
    }

    private static List<String> report(HistorySampler excerpts, ResidualCovariance covariance) {
        List<String> report = new ArrayList<>();
        List<ResidualCovariance.Meter> meters = covariance.meters();
        int samples = covariance.history().samples();
        report.add("Learned the residuals of " + Text.count(meters.size(), "meter") + " from "
                + Text.count(samples, "sample")
                + (samples < excerpts.seen() ? ", spread evenly over all " + Text.number((double) excerpts.seen()) : "")
                + (excerpts.keys() > 1 ? ", taking the " + excerpts.keys() + " keys as one grid." : "."));
        int rank = meters.get(0).factor().size();
        report.add(
                rank > 0
                        ? "Their covariance has rank " + Text.number(rank)
                                + (rank < meters.size() ? ", so it is singular, as an estimator's is." : ".")
                        : "Their correlations were not learned, which takes twice as many complete samples as independent"
                                + " residuals, and at most 400 of those. Each meter is still tested, but an alert may name a"
                                + " neighbour of the bad meter too.");
        DoubleSummaryStatistics deviations = meters.stream()
                .mapToDouble(ResidualCovariance.Meter::deviationMw)
                .summaryStatistics();
        report.add("Their standard deviations run from " + Text.number(deviations.getMin()) + " to "
                + Text.number(deviations.getMax()) + " MW.");
        List<String> dropped = new ArrayList<>(excerpts.names());
        dropped.removeAll(meters.stream().map(ResidualCovariance.Meter::name).collect(Collectors.toSet()));
        if (!dropped.isEmpty()) {
            report.add("Left out for lacking half their readings, so leave them out of the input too: "
                    + Coverage.listed(dropped, 12) + ".");
        }
        if (covariance.space().seemsRaw()) {
            report.add(
                    "Warning: most values lie far from zero. If they are raw readings rather than residuals, every change of load will raise an alarm; use the grid's MATPOWER case as the model instead.");
        }
        return report;
    }
}
