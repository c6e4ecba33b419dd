package dev.tocsin.traces.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

class SheetTest {
    private static byte[] workbook(Consumer<Workbook> fill) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            fill.accept(workbook);
        }
        return bytes.toByteArray();
    }

    private static void table(Worksheet sheet, double level) {
        sheet.value(0, 0, "Pump station");
        sheet.value(2, 1, "Time");
        sheet.value(2, 2, "level");
        sheet.value(2, 3, "pump");
        for (int i = 0; i < 2; i++) {
            sheet.value(3 + i, 1, LocalDateTime.of(2026, 1, 2, 23 * i, 0, i));
            sheet.style(3 + i, 1).format("dd/mm/yyyy hh:mm").set();
            sheet.value(3 + i, 2, level);
            sheet.value(3 + i, 3, i == 0);
        }
    }

    @Test
    void readsDatesNumbersAndBooleansBelowATitle() throws IOException {
        Read read =
                Read.of(Kind.WATER, workbook(book -> table(book.newWorksheet("Data"), 1.234)), "zone", "Europe/Oslo");
        assertThat(read.header).isEqualTo("time,key,level,pump");
        assertThat(read.clean()).containsExactly("2026-01-01T23:00:00Z,t,1.234,1", "2026-01-02T22:00:01Z,t,1.234,0");
    }

    @Test
    void readsTheFirstSheetWithATableUnlessOneIsNamed() throws IOException {
        byte[] bytes = workbook(book -> {
            book.newWorksheet("Notes").value(0, 0, "Read me first");
            table(book.newWorksheet("North"), 1);
            table(book.newWorksheet("South"), 2);
        });
        Read first = Read.of(Kind.WATER, bytes);
        assertThat(first.column(2)).containsOnly("1");
        assertThat(first.notes).anyMatch(note -> note.contains("--sheet"));
        assertThat(Read.of(Kind.WATER, bytes, "sheet", "South").column(2)).containsOnly("2");
    }

    @Test
    void aWorkbookCutShortIsAnError() throws IOException {
        byte[] bytes = workbook(book -> table(book.newWorksheet("Data"), 1));
        assertThatThrownBy(() -> Read.of(Kind.WATER, Arrays.copyOf(bytes, bytes.length / 2)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("damaged");
    }
}
