package dev.tocsin.detectors.grid.residual;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;

/**
 * A well-conditioned sparse basis L of the column space of the weighted H, by Gaussian elimination with threshold
 * pivoting (the Peters-Wilkinson method). Residuals depend on that space alone. Working with L rather than H finds the
 * rank where parts of the grid are unobservable, and keeps reactances that span many decades out of the gain matrix.
 *
 * <p>The meters that give no pivot make up the GLRT's stored groups, so the choice of pivots must never change.
 */
final class ColumnBasis {
    /** A pivot is at least this share of its column's largest entry. */
    private static final double PIVOT_SHARE = 0.2;
    /** An entry this small beside the terms that made it is a rounding error. */
    private static final double CANCELLED = 1e-11;

    /** A value, and the size of the largest term in it. */
    private record Entry(double value, double terms) {}

    private static final Entry ZERO = new Entry(0, 0);

    private final List<Map<Integer, Entry>> columns;
    private final List<Set<Integer>> columnsOfMeter;
    private final TreeSet<Integer> waiting;
    private final DMatrixSparseTriplet basis;
    private final BitSet spare;
    private int rank;

    ColumnBasis(MeterModel model, BitSet meters) {
        DMatrixSparseCSC rows = model.rows();
        columns = Stream.<Map<Integer, Entry>>generate(TreeMap::new)
                .limit(rows.numRows)
                .toList();
        columnsOfMeter =
                Stream.<Set<Integer>>generate(TreeSet::new).limit(rows.numCols).toList();
        for (int meter : meters.stream().toArray()) {
            for (int at = rows.col_idx[meter]; at < rows.col_idx[meter + 1]; at++) {
                double weighted = rows.nz_values[at] / model.noiseMw(meter);
                put(meter, rows.nz_rows[at], new Entry(weighted, Math.abs(weighted)));
            }
        }
        basis = new DMatrixSparseTriplet(rows.numRows, rows.numCols, rows.nz_length);
        spare = (BitSet) meters.clone();
        waiting = new TreeSet<>(
                Comparator.<Integer>comparingInt(column -> columns.get(column).size())
                        .thenComparingInt(column -> column));
        IntStream.range(0, rows.numRows).forEach(waiting::add);
        while (!waiting.isEmpty()) {
            Integer shortest = waiting.first();
            waiting.remove(shortest);
            if (!columns.get(shortest).isEmpty()) {
                eliminate(shortest);
            }
        }
        basis.numRows = rank;
    }

    /** The transpose of L: one column for each of the model's meters. */
    DMatrixSparseCSC transposed() {
        return DConvertMatrixStruct.convert(basis, new DMatrixSparseCSC(1, 1));
    }

    /** Meters without which the rest are exactly enough. Their residuals determine all the others. */
    int[] spareMeters() {
        return spare.stream().toArray();
    }

    private void eliminate(Integer number) {
        Map<Integer, Entry> column = columns.get(number);
        int pivotMeter = pivotOf(column);
        Entry pivot = column.getOrDefault(pivotMeter, ZERO);
        column.forEach((meter, entry) -> {
            basis.addItem(rank, meter, entry.value() / pivot.value());
            columnsOfMeter.get(meter).remove(number);
        });
        for (Integer other : List.copyOf(columnsOfMeter.get(pivotMeter))) {
            waiting.remove(other);
            Entry removed = columns.get(other).getOrDefault(pivotMeter, ZERO);
            double factor = removed.value() / pivot.value();
            double factorTerms = Math.max(removed.terms(), Math.abs(factor) * pivot.terms()) / Math.abs(pivot.value());
            column.forEach((meter, entry) -> {
                Entry old = columns.get(other).getOrDefault(meter, ZERO);
                double terms = Math.max(Math.abs(factor) * entry.terms(), factorTerms * Math.abs(entry.value()));
                put(meter, other, new Entry(old.value() - factor * entry.value(), Math.max(old.terms(), terms)));
            });
            waiting.add(other);
        }
        column.clear();
        spare.clear(pivotMeter);
        rank++;
    }

    /** Of the entries that are large enough, the one whose row is shortest, and then the largest. */
    private int pivotOf(Map<Integer, Entry> column) {
        ToDoubleFunction<Integer> size =
                meter -> Math.abs(column.getOrDefault(meter, ZERO).value());
        double least =
                PIVOT_SHARE * column.keySet().stream().mapToDouble(size).max().orElseThrow();
        return column.keySet().stream()
                .filter(meter -> size.applyAsDouble(meter) >= least)
                .min(Comparator.<Integer>comparingInt(
                                meter -> columnsOfMeter.get(meter).size())
                        .thenComparing(Comparator.comparingDouble(size).reversed()))
                .orElseThrow();
    }

    private void put(Integer meter, Integer column, Entry entry) {
        if (Math.abs(entry.value()) > CANCELLED * entry.terms()) {
            columns.get(column).put(meter, entry);
            columnsOfMeter.get(meter).add(column);
        } else {
            columns.get(column).remove(meter);
            columnsOfMeter.get(meter).remove(column);
        }
    }
}
