package dev.tocsin.detectors.water.learned.fit;

import dev.tocsin.detectors.Internal;
import java.util.Arrays;

/** The sums from which the means and covariances of a set of feature vectors follow. */
@Internal
public final class FeatureMoments {
    private final double[] sums;
    private final double[][] products;
    private int count;

    public FeatureMoments(int size) {
        sums = new double[size];
        products = new double[size][];
        Arrays.setAll(products, i -> new double[i + 1]);
    }

    public void add(double[] vector) {
        count++;
        for (int i = 0; i < sums.length; i++) {
            double value = vector[i];
            double[] row = products[i];
            sums[i] += value;
            for (int j = 0; j < row.length; j++) {
                row[j] += value * vector[j];
            }
        }
    }

    public void add(FeatureMoments other) {
        count += other.count;
        for (int i = 0; i < sums.length; i++) {
            sums[i] += other.sums[i];
            for (int j = 0; j <= i; j++) {
                products[i][j] += other.products[i][j];
            }
        }
    }

    int count() {
        return count;
    }

    double mean(int i) {
        return sums[i] / count;
    }

    double covariance(int i, int j) {
        double covariance = (i >= j ? products[i][j] : products[j][i]) / count - mean(i) * mean(j);
        return i == j ? Math.max(0, covariance) : covariance;
    }
}
