package dev.tocsin.detectors.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PagesTest {
    private final Map<Integer, byte[]> store = new TreeMap<>();

    @Test
    void onlyAChangedPageIsSaved() {
        Pages pages = new Pages();
        pages.floats(10);
        PagedDoubles window = pages.doubles(100_000);
        window.set(33, 1.5);
        window.set(99_999, 0);
        pages.saveChanged(store::put);

        assertThat(store).containsOnlyKeys(0x01_000001);
        assertThat(HexFormat.of().formatHex(store.get(0x01_000001), 8, 16)).isEqualTo("3ff8000000000000");
        store.clear();
        window.set(33, 1.5);
        pages.saveChanged(store::put);
        assertThat(store).isEmpty();
    }

    @Test
    void aPageIsReadOnlyWhenTouched() {
        Pages written = new Pages();
        PagedLongs times = written.longs(10_000);
        IntStream.range(0, 10_000).forEach(i -> times.set(i, -i * 1_000_000_007L));
        written.saveChanged(store::put);
        Pages read = new Pages(store::get);

        assertThat(read.longs(10_000).get(9000)).isEqualTo(-9000 * 1_000_000_007L);
        assertThat(read.residentBytes()).isEqualTo(Pages.PAGE_BYTES);
    }

    @Test
    void damagedStateIsRefusedRatherThanMisread() {
        byte[] saved = Fields.save(1, fields -> fields.of("name"));

        assertThatThrownBy(() -> Fields.load(1, Arrays.copyOf(saved, 6), fields -> fields.of("")))
                .hasMessageContaining("shorter");
        assertThatThrownBy(() -> Fields.load(1, Arrays.copyOf(saved, 9), fields -> fields.of("")))
                .hasMessageContaining("longer");
        assertThatThrownBy(() -> Fields.load(1, new byte[] {127, 0, 0, 0}, fields -> fields.of("")))
                .isInstanceOf(StateException.class);
        assertThatThrownBy(() -> new Pages(id -> new byte[3]).floats(1).get(0)).isInstanceOf(StateException.class);
    }
}
