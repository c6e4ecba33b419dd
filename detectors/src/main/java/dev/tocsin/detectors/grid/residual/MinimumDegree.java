package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Internal;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixSparseCSC;

/** The minimum-degree ordering, which keeps a sparse factor sparse. EJML has none. */
@Internal
public final class MinimumDegree {
    private MinimumDegree() {}

    /** For each row of a square matrix, its place in the new order. */
    public static int[] places(DMatrixSparseCSC matrix) {
        int size = matrix.numCols;
        List<Set<Integer>> neighbours =
                Stream.<Set<Integer>>generate(HashSet::new).limit(size).toList();
        for (int column = 0; column < size; column++) {
            for (int at = matrix.col_idx[column]; at < matrix.col_idx[column + 1]; at++) {
                if (matrix.nz_rows[at] != column) {
                    neighbours.get(column).add(matrix.nz_rows[at]);
                    neighbours.get(matrix.nz_rows[at]).add(column);
                }
            }
        }
        TreeSet<Integer> waiting = new TreeSet<>(
                Comparator.<Integer>comparingInt(node -> neighbours.get(node).size())
                        .thenComparingInt(node -> node));
        IntStream.range(0, size).forEach(waiting::add);
        int[] places = new int[size];
        for (int place = 0; place < size; place++) {
            Integer next = waiting.first();
            waiting.remove(next);
            places[next] = place;
            for (Integer other : neighbours.get(next)) {
                waiting.remove(other);
                Set<Integer> joined = neighbours.get(other);
                joined.addAll(neighbours.get(next));
                joined.remove(next);
                joined.remove(other);
                waiting.add(other);
            }
            neighbours.get(next).clear();
        }
        return places;
    }
}
