package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Channels;
import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Plant;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.jspecify.annotations.Nullable;

/** Every meter that a grid could have, as z = Hx + offset + noise, in MW. A trace may hold any subset. Immutable. */
public final class MeterModel implements Plant {
    private static final double DEFAULT_NOISE_MW = 1;
    private static final double DEFAULT_FLOOR_MW = 0.1;
    private static final double LEAST_NOISE_MW = 1e-9;
    private static final double MOST_NOISE_MW = 1e9;

    private final Channels names;
    /** The transpose of H: one column for each meter. */
    private final DMatrixSparseCSC rows;

    private final double[] offsets;
    /** NaN where the user has stated none. */
    private final double[] noise;

    /** The share of its reading that adds to each meter's noise, as an independent error. */
    private final double[] shares;

    private final boolean hasShares;
    private final Optional<Network> network;

    private MeterModel(
            Channels names,
            DMatrixSparseCSC rows,
            double[] offsets,
            double[] noise,
            double[] shares,
            Optional<Network> network) {
        this.shares = shares;
        hasShares = Arrays.stream(shares).anyMatch(share -> share > 0);
        this.names = names;
        this.rows = rows;
        this.offsets = offsets;
        this.noise = noise;
        this.network = network;
    }

    /** Collects the rows of H. */
    public static final class Builder {
        private final int states;
        private final List<String> names = new ArrayList<>();
        private final List<Map<Integer, Double>> rows = new ArrayList<>();
        private final List<Double> offsets = new ArrayList<>();

        public Builder(int states) {
            this.states = states;
        }

        /** Adds a meter. {@code row} maps a state's number, from 0, to the MW that one unit of it gives. */
        public Builder add(String name, Map<Integer, Double> row, double offsetMw) {
            if (!Double.isFinite(offsetMw) || !row.values().stream().allMatch(value -> Math.abs(value) < 1e30)) {
                throw new InputException("the meter " + Text.quote(name) + " has a coefficient beyond 1e30");
            }
            names.add(name);
            rows.add(new TreeMap<>(row));
            offsets.add(offsetMw);
            return this;
        }

        public MeterModel build() {
            return build(null);
        }

        MeterModel build(@Nullable Network network) {
            DMatrixSparseTriplet entries = new DMatrixSparseTriplet(states, names.size(), 4 * names.size());
            for (int meter = 0; meter < rows.size(); meter++) {
                for (Map.Entry<Integer, Double> entry : rows.get(meter).entrySet()) {
                    if (entry.getValue() != 0) {
                        entries.addItemCheck(entry.getKey(), meter, entry.getValue());
                    }
                }
            }
            double[] unstated = new double[names.size()];
            Arrays.fill(unstated, Double.NaN);
            return new MeterModel(
                    Channels.of(names),
                    DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(1, 1)),
                    offsets.stream().mapToDouble(Double::doubleValue).toArray(),
                    unstated,
                    new double[names.size()],
                    Optional.ofNullable(network));
        }
    }

    /** This model with a standard deviation for the meters that {@link #matching} finds. */
    public MeterModel withNoise(String pattern, double mw) {
        if (!(mw >= LEAST_NOISE_MW && mw <= MOST_NOISE_MW)) {
            throw new InputException("a meter's noise must lie between 1e-9 and 1e9 MW, but is " + Text.number(mw));
        }
        return withNoise(matching(pattern), mw, 0);
    }

    /**
     * The same for a noise as a user writes it: MW such as {@code 0.5}, a share of the reading such as {@code 1%}, or
     * both, as in {@code 1%+0.5}.
     */
    @Internal
    public MeterModel withStatedNoise(String pattern, String text) {
        int percent = text.indexOf('%');
        if (percent < 0) {
            return withNoise(pattern, Values.number(text));
        }
        double share = Values.number(text.substring(0, percent)) / 100;
        String rest = text.substring(percent + 1).strip();
        if (!(share > 0 && share <= 1)) {
            throw new InputException("a meter's noise must be above 0% and at most 100% of its reading, but is "
                    + Text.quote(text.strip()));
        } else if (rest.isEmpty()) {
            return withNoise(matching(pattern), Double.NaN, share);
        } else if (!rest.startsWith("+")) {
            throw new InputException(Text.quote(text.strip()) + " is not a noise such as 0.5, 1% or 1%+0.5");
        }
        double mw = Values.number(rest.substring(1));
        return withNoise(pattern, mw).withNoise(matching(pattern), mw, share);
    }

    private MeterModel withNoise(BitSet meters, double mw, double share) {
        double[] changedNoise = noise.clone();
        double[] changedShares = shares.clone();
        meters.stream().forEach(meter -> {
            changedNoise[meter] = mw;
            changedShares[meter] = share;
        });
        return new MeterModel(names, rows, offsets, changedNoise, changedShares, network);
    }

    MeterModel withNoise(IntToDoubleFunction mw) {
        return new MeterModel(
                names,
                rows,
                offsets,
                IntStream.range(0, noise.length).mapToDouble(mw).toArray(),
                new double[noise.length],
                network);
    }

    /** This model with a constant added to what the meters that {@link #matching} finds should read. */
    public MeterModel withOffset(String pattern, double mw) {
        double[] changed = offsets.clone();
        matching(pattern).stream().forEach(meter -> changed[meter] += mw);
        return new MeterModel(names, rows, changed, noise, shares, network);
    }

    /** The meter with this name or, if it ends in {@code *}, all that start so. Finding none is an error. */
    public BitSet matching(String pattern) {
        BitSet found = new BitSet();
        if (names.indexOf(pattern) >= 0) {
            found.set(names.indexOf(pattern));
        } else if (pattern.endsWith("*")) {
            String start = pattern.substring(0, pattern.length() - 1);
            IntStream.range(0, names.size())
                    .filter(meter -> names.names().get(meter).startsWith(start))
                    .forEach(found::set);
        }
        if (found.isEmpty()) {
            throw new InputException(unknown(names, pattern));
        }
        return found;
    }

    static String unknown(Channels known, String name) {
        return "the model has no meter " + Text.quote(name)
                + Names.nearest(name, known.names())
                        .map(nearest -> "; the nearest name is " + Text.quote(nearest))
                        .orElse("");
    }

    /** The meters' names. A meter's number is its position here. */
    public Channels names() {
        return names;
    }

    /** The number of columns of H. */
    public int states() {
        return rows.numRows;
    }

    /** The standard deviation of a meter's error at a reading of 0. Unless stated it is 1 MW, or 0.1 beside a share. */
    public double noiseMw(int meter) {
        return !Double.isNaN(noise[meter]) ? noise[meter] : shares[meter] > 0 ? DEFAULT_FLOOR_MW : DEFAULT_NOISE_MW;
    }

    /** The same at this reading. */
    @Internal
    public double noiseMw(int meter, double readingMw) {
        return shares[meter] == 0 ? noiseMw(meter) : StrictMath.hypot(noiseMw(meter), shares[meter] * readingMw);
    }

    /** This model with each noise that is a share of the reading fixed at the case's own load. */
    @Internal
    public MeterModel atCaseLoad() {
        if (!hasShares) {
            return this;
        }
        Network grid = network.orElseThrow(() -> new InputException(
                "an explicit H has no load at which to take a noise that is a share of the reading; state it in MW"));
        double[] state = grid.powerFlow()
                .apply(grid.buses().stream()
                        .mapToDouble(bus -> bus.generationMw() - bus.loadMw())
                        .toArray());
        return withNoise(meter -> noiseMw(meter, response(meter, state) + offsets[meter]));
    }

    /** The share of the reading that adds to {@link #noiseMw}, as an independent error. */
    @Internal
    public double noiseShare(int meter) {
        return shares[meter];
    }

    @Internal
    public boolean hasNoiseShares() {
        return hasShares;
    }

    public double offsetMw(int meter) {
        return offsets[meter];
    }

    /** The meter's row of H times a state: its reading without offset and noise. */
    public double response(int meter, double[] state) {
        double sum = 0;
        for (int at = rows.col_idx[meter]; at < rows.col_idx[meter + 1]; at++) {
            sum += rows.nz_values[at] * state[rows.nz_rows[at]];
        }
        return sum;
    }

    /** The residuals of a state estimate from these meters. Each call factorises their gain matrix. */
    public ResidualSpace space(BitSet meters) {
        return new StateEstimator(this, meters);
    }

    /** The grid behind the meters, unless H was given as a matrix. */
    public Optional<Network> network() {
        return network;
    }

    /** Whether the meter's reading depends on the state; one on a branch that is out of service does not. */
    public boolean isLive(int meter) {
        return rows.col_idx[meter + 1] > rows.col_idx[meter];
    }

    boolean isNoiseStated() {
        return Arrays.stream(noise).anyMatch(mw -> !Double.isNaN(mw));
    }

    DMatrixSparseCSC rows() {
        return rows;
    }

    Fingerprint fingerprint() {
        Fingerprint print = Fingerprint.of("meters").and(offsets).and(noise);
        print = hasShares ? print.and(shares) : print;
        for (int meter = 0; meter < names.size(); meter++) {
            print = print.and(names.names().get(meter));
            for (int at = rows.col_idx[meter]; at < rows.col_idx[meter + 1]; at++) {
                print = print.and(rows.nz_rows[at], rows.nz_values[at]);
            }
        }
        return print;
    }
}
