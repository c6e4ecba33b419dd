package dev.tocsin.traces.table.sort;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExternalSorterTest {
    private static List<List<Long>> sorted(List<List<Long>> records, int batchWords) throws IOException {
        List<List<Long>> out = new ArrayList<>();
        try (ExternalSorter sorter = new ExternalSorter(1, batchWords)) {
            records.forEach(record -> sorter.add(record.get(0), record.get(1), new double[] {(double) record.get(1)}));
            sorter.drain((time, series, values) -> {
                assertThat(values).containsExactly((double) series);
                out.add(List.of(time, series));
            });
        }
        return out;
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 5000, ExternalSorter.BATCH_WORDS})
    void equalTimesKeepTheirOrderOrReverseItInANewestFirstTable(int batchWords) throws IOException {
        Random random = new Random(1);
        List<List<Long>> shuffled = new ArrayList<>();
        for (long i = 0; i < 10_000; i++) {
            shuffled.add(List.of(random.nextLong(-1000, 1000), i));
        }
        List<List<Long>> expected = new ArrayList<>(shuffled);
        expected.sort(Comparator.comparing(record -> record.get(0)));
        List<List<Long>> reversed = new ArrayList<>(expected);
        Collections.reverse(reversed);

        assertThat(sorted(shuffled, batchWords)).isEqualTo(expected);
        assertThat(sorted(expected, batchWords)).isEqualTo(expected);
        assertThat(sorted(reversed, batchWords)).isEqualTo(expected);
    }
}
