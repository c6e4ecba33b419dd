package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Sample;
import dev.tocsin.detectors.state.Fields;
import dev.tocsin.detectors.state.PagedDoubles;
import dev.tocsin.detectors.state.PagedFloats;
import dev.tocsin.detectors.state.Pages;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects a series' first samples and learns their covariance. The samples are what is stored, each written once; the
 * covariance is worked out again from them when the series is loaded.
 */
final class CovarianceWarmUp implements ResidualSource.Reader {
    private final int wanted;
    private final MeterReader map = new MeterReader();
    /** For each meter, the length of its name and then the characters. */
    private final PagedFloats spelling;
    /** For each sample, the number of meters known by then and then a value for each. */
    private final PagedDoubles values;

    private @Nullable Channels names;
    private @Nullable ResidualSpace space;
    private int spelled;
    private int stored;
    private int samples;
    /** How many samples in a row have lacked most of the meters that were learned. */
    private int strangers;

    private int generation;

    CovarianceWarmUp(int wanted, Pages pages) {
        this.wanted = wanted;
        spelling = pages.floats(ResidualSource.MOST_METERS * (WarmUpSource.LONGEST_NAME + 1));
        values = pages.doubles(wanted * (ResidualSource.MOST_METERS + 1));
    }

    @Override
    public @Nullable Residuals read(Sample sample) {
        if (samples < wanted) {
            collect(sample);
            return null;
        }
        Residuals residuals = map.readings(sample, space().names());
        int present = 0;
        for (int meter : space().meters()) {
            present += Double.isNaN(residuals.readings[meter]) ? 0 : 1;
        }
        strangers = 2 * present < Math.min(sample.size(), space().meters().length) ? strangers + 1 : 0;
        if (strangers == wanted) {
            relearn();
            return null;
        }
        space().measure(residuals);
        return residuals;
    }

    private void collect(Sample sample) {
        enrol(sample.channels());
        int count = names().size();
        double[] readings = map.readings(sample, names()).readings;
        values.set(stored++, count);
        for (int meter = 0; meter < count; meter++) {
            values.set(stored++, readings[meter]);
        }
        if (++samples == wanted) {
            try {
                space();
            } catch (InputException noMeterHadEnoughReadings) {
                relearn();
            }
        }
    }

    private void enrol(Channels channels) {
        Channels known = names();
        List<String> added = channels.names().stream()
                .filter(name -> known.indexOf(name) < 0)
                .sorted()
                .limit(ResidualSource.MOST_METERS - known.size())
                .toList();
        for (String name : added) {
            spelling.set(spelled++, name.length());
            name.chars().forEach(character -> spelling.set(spelled++, character));
            names = null;
        }
    }

    private Channels names() {
        if (names == null) {
            List<String> all = new ArrayList<>();
            int at = 0;
            while (at < spelled) {
                char[] name = new char[(int) spelling.get(at++)];
                for (int i = 0; i < name.length; i++) {
                    name[i] = (char) spelling.get(at++);
                }
                all.add(new String(name));
            }
            names = Channels.of(all);
        }
        return names;
    }

    @Override
    public ResidualSpace space() {
        if (space == null) {
            List<double[]> rows = new ArrayList<>();
            int at = 0;
            while (at < stored) {
                int count = (int) values.get(at++);
                double[] row = new double[names().size()];
                for (int meter = 0; meter < row.length; meter++) {
                    row[meter] = meter < count ? values.get(at++) : Double.NaN;
                }
                rows.add(row);
            }
            space = ResidualCovariance.learn(names().names(), rows).space();
        }
        return space;
    }

    @Override
    public int generation() {
        return generation;
    }

    @Override
    public void relearn() {
        names = null;
        space = null;
        spelled = 0;
        stored = 0;
        samples = 0;
        strangers = 0;
        generation++;
    }

    @Override
    public void transfer(Fields fields) {
        spelled = fields.of(spelled);
        stored = fields.of(stored);
        samples = fields.of(samples);
        strangers = fields.of(strangers);
        generation = fields.of(generation);
    }
}
