package dev.tocsin.traces.grid.matpower;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** A MATLAB matrix that remembers the line on which each row was written. Immutable. */
final class MatlabMatrix {
    private final double[][] rows;
    private final int[] lines;

    MatlabMatrix(double[][] rows, int[] lines) {
        this.rows = rows;
        this.lines = lines;
    }

    static MatlabMatrix row(int line, double... values) {
        return values.length == 0
                ? new MatlabMatrix(new double[0][], new int[0])
                : new MatlabMatrix(new double[][] {values}, new int[] {line});
    }

    int height() {
        return rows.length;
    }

    int width() {
        return rows.length == 0 ? 0 : rows[0].length;
    }

    int size() {
        return height() * width();
    }

    /** Rows and columns count from 0. A scalar has its value everywhere. */
    double get(int row, int column) {
        return size() == 1 ? rows[0][0] : rows[row][column];
    }

    int line(int row) {
        return lines[row];
    }

    /** The values, column by column. */
    double[] values() {
        return IntStream.range(0, size())
                .mapToDouble(i -> rows[i % height()][i / height()])
                .toArray();
    }

    String shape() {
        return height() + " by " + width();
    }

    MatlabMatrix map(DoubleUnaryOperator function) {
        return combine(this, (value, same) -> function.applyAsDouble(value));
    }

    /** Element by element. The two have one shape, or one is a scalar. */
    MatlabMatrix combine(MatlabMatrix other, DoubleBinaryOperator operator) {
        MatlabMatrix shaped = size() == 1 ? other : this;
        double[][] result = new double[shaped.height()][shaped.width()];
        for (int row = 0; row < result.length; row++) {
            for (int column = 0; column < result[row].length; column++) {
                result[row][column] = operator.applyAsDouble(get(row, column), other.get(row, column));
            }
        }
        return new MatlabMatrix(result, shaped.lines);
    }

    MatlabMatrix select(int[] chosenRows, int[] columns) {
        return new MatlabMatrix(
                Arrays.stream(chosenRows)
                        .mapToObj(row -> Arrays.stream(columns)
                                .mapToDouble(column -> rows[row][column])
                                .toArray())
                        .toArray(double[][]::new),
                Arrays.stream(chosenRows).map(this::line).toArray());
    }

    /** This matrix with a part replaced by one of that part's shape, or by a scalar. */
    MatlabMatrix with(int[] chosenRows, int[] columns, MatlabMatrix part) {
        double[][] result = rows.clone();
        for (int i = 0; i < chosenRows.length; i++) {
            double[] row = result[chosenRows[i]].clone();
            for (int j = 0; j < columns.length; j++) {
                row[columns[j]] = part.get(i, j);
            }
            result[chosenRows[i]] = row;
        }
        return new MatlabMatrix(result, lines);
    }
}
