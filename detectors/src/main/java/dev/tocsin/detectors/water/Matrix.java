package dev.tocsin.detectors.water;

import dev.tocsin.detectors.Fingerprint;
import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.SettingException;
import java.util.Arrays;

/** An immutable matrix of finite numbers. It may have no columns, as B does for a plant with no controls. */
public final class Matrix {
    private final double[][] rows;
    private final int columns;

    private Matrix(double[][] rows, int columns) {
        this.rows = rows;
        this.columns = columns;
    }

    /** A copy of these rows, of which there is at least one. */
    public static Matrix of(double[]... rows) {
        if (rows.length == 0) {
            throw new InputException("has no rows");
        }
        double[][] copy = new double[rows.length][];
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != rows[0].length) {
                throw new InputException("row " + (i + 1) + " has " + Text.count(rows[i].length, "number")
                        + ", but row 1 has " + rows[0].length);
            }
            if (!Arrays.stream(rows[i]).allMatch(Double::isFinite)) {
                throw new InputException("row " + (i + 1) + " holds something that is not a finite number");
            }
            copy[i] = rows[i].clone();
        }
        return new Matrix(copy, rows[0].length);
    }

    public static Matrix zeros(int rows, int columns) {
        return new Matrix(new double[rows][columns], columns);
    }

    public int rows() {
        return rows.length;
    }

    public int columns() {
        return columns;
    }

    @Internal
    public double get(int row, int column) {
        return rows[row][column];
    }

    /** Adds this matrix times the vector that starts at {@code from[offset]} to {@code sum}. */
    void addProduct(double[] from, int offset, double[] sum) {
        for (int i = 0; i < rows.length; i++) {
            sum[i] += dot(rows[i], 0, from, offset, columns);
        }
    }

    /** Adds this matrix's transpose times {@code from} to the vector that starts at {@code sum[offset]}. */
    @Internal
    public void addTransposedProduct(double[] from, double[] sum, int offset) {
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < columns; j++) {
                sum[offset + j] += rows[i][j] * from[i];
            }
        }
    }

    /** Refuses any other shape; {@code meaning} says what the rows and columns stand for. */
    void requireShape(String name, int wantedRows, int wantedColumns, String meaning) {
        if (rows.length != wantedRows || columns != wantedColumns) {
            throw new SettingException(
                    name,
                    "needs " + Text.count(wantedRows, "row") + " of " + Text.count(wantedColumns, "number") + " ("
                            + meaning + "), but has " + Text.count(rows.length, "row") + " of " + columns);
        }
    }

    Fingerprint addTo(Fingerprint fingerprint) {
        Fingerprint sum = fingerprint.and(rows.length, columns);
        for (double[] row : rows) {
            sum = sum.and(row);
        }
        return sum;
    }

    @Internal
    public static double dot(double[] a, double[] b) {
        return dot(a, 0, b, 0, a.length);
    }

    @Internal
    public static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += a[fromA + i] * b[fromB + i];
        }
        return sum;
    }

    /** The lower triangular L with L Lᵀ equal to a symmetric matrix, of which only the lower triangle is read. */
    @Internal
    public static double[][] cholesky(double[][] symmetric) {
        double[][] lower = new double[symmetric.length][];
        for (int i = 0; i < lower.length; i++) {
            lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                double rest = symmetric[i][j] - dot(lower[i], 0, lower[j], 0, j);
                lower[i][j] = j < i ? rest / lower[j][j] : Math.sqrt(rest);
            }
        }
        return lower;
    }

    double[][] cholesky() {
        return cholesky(rows);
    }
}
