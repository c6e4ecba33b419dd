package dev.tocsin.traces.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    private static String table(String name, String times) {
        return name + ";value\n" + times.replace(" + ", ";1\n") + ";1\n";
    }

    private static List<String> read(String times, String... flags) {
        return Read.rates(table("time", times), flags).column(0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-01-13T14:30:05Z",
                "2026-01-13 14:30:05",
                "2026-01-13T15:30:05+01:00",
                "2026-01-13 09:30:05 -0500",
                "2026-01-13 16:30:05+02",
                "2026-01-13T15:30:05+01:00[Europe/Oslo]",
                "2026-01-13 14:30:05 UTC",
                "2026-01-13 15:30:05 CET",
                "2026-01-13T14:30:05.000000000Z",
                "2026/1/13 14:30:05",
                "20260113T143005Z",
                "20260113143005",
                "13/01/2026 14:30:05",
                "13.01.2026 14:30:05",
                "13.01.26 14:30:05",
                "13-01-2026 14:30:05",
                "1/13/2026 14:30:05",
                "1/13/26 2:30:05 PM",
                "1/13/2026, 2:30:05\u202Fpm",
                "13 Jan 2026 14:30:05",
                "13-JAN-26 02.30.05.000000 PM",
                "January 13th, 2026 at 2:30:05 p.m.",
                "Tue, 13 Jan 2026 14:30:05 GMT",
                "Tue Jan 13 14:30:05 UTC 2026",
                "Tue Jan 13 14:30:05 2026",
                "[13/Jan/2026:14:30:05 +0000]",
                "Jan 13, 2026 @ 14:30:05.000",
                "Jan 13, 2026 15:30:05.000000000 CET",
                "13. Januar 2026 14:30:05",
                "1768314605",
                "1768314605.000",
                "1768314605000",
                "1768314605000000",
                "1768314605000000000",
                "1.768314605E9",
                "1,768,314,605",
                "46035.604224537",
                "46035,604224537"
            })
    void readsEachSpelling(String time) {
        assertThat(read(time)).containsExactly("2026-01-13T14:30:05Z");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2026-01-13 12:00:00 AM       | 2026-01-13T00:00:00Z
            2026-01-13 12:00 PM          | 2026-01-13T12:00:00Z
            2026-01-13 24:00             | 2026-01-14T00:00:00Z
            2026-01-13                   | 2026-01-13T00:00:00Z
            13/01/26 07                  | 2026-01-13T07:00:00Z
            2026-01-13 14:30:05,25       | 2026-01-13T14:30:05.250Z
            1768314605.123456            | 2026-01-13T14:30:05.123456Z
            1768314605123456789          | 2026-01-13T14:30:05.123456Z
            0.5                          | 1970-01-01T00:00:00.500Z
            13 März 2026                 | 2026-03-13T00:00:00Z
            13 déc. 2025                 | 2025-12-13T00:00:00Z
            13-ago-2026                  | 2026-08-13T00:00:00Z
            """)
    void keepsTheEdgesOfTheClock(String time, String expected) {
        assertThat(read(time)).containsExactly(expected);
    }

    @Test
    void oneLateDateSettlesTheOrderOfAll() {
        String early = "01/02/2026 10:00 + ".repeat(2000);
        assertThat(read(early + "13/02/2026 10:00")).startsWith("2026-02-01T10:00:00Z");
        assertThat(read(early + "01/13/2026 10:00")).startsWith("2026-01-02T10:00:00Z");
    }

    @Test
    void samplesThatRunOverMidnightSettleTheOrder() {
        assertThat(read("01/02/2026 22:00 + 01/02/2026 23:00 + 02/02/2026 00:00"))
                .startsWith("2026-02-01T22:00:00Z");
    }

    @Test
    void ambiguousDatesNameTheFlag() {
        String times = "01/02/2026 10:00 + 01/02/2026 11:00";
        assertThatThrownBy(() -> read(times))
                .hasMessageContainingAll("line 2", "--date-order day-first or month-first");
        assertThat(read(times, "date-order", "month-first")).startsWith("2026-01-02T10:00:00Z");
    }

    @Test
    void datesInBothOrdersAreAnError() {
        assertThatThrownBy(() -> read("13/01/2026 + 14/01/2026 + 01/15/2026 + 01/16/2026"))
                .hasMessageContaining("disagree");
    }

    @Test
    void aNumberThatMayBeSecondsOrDaysNamesTheFlag() {
        assertThatThrownBy(() -> read("46035 + 46036")).hasMessageContaining("--time-unit");
        assertThat(read("46035 + 46036", "time-unit", "spreadsheet")).startsWith("2026-01-13T00:00:00Z");
        assertThat(read("46035 + 46036", "time-unit", "s")).startsWith("1970-01-01T12:47:15Z");
    }

    @Test
    void aTitleGivesRelativeTimesTheirUnit() {
        assertThat(Read.rates(table("Time (ms)", "0 + 250")).column(0)).endsWith("1970-01-01T00:00:00.250Z");
    }

    @Test
    void timesThatASpreadsheetRoundedAreAnError() {
        assertThatThrownBy(() -> read("1.76831E+12 + 1.76831E+12 + 1.76831E+12"))
                .hasMessageContainingAll("1.76831E+12", "rounded");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Date,Time,value\n2026-01-13,14:30:00,1", "value,time,date\n1,2:30 PM,01/13/2026",
                        "Datum;Uhrzeit;Wert\n13.01.2026;14:30;1",
                "date time value\n2026-01-13 14:30:00 1", "2026-01-13,14:30:00,1",
                        "year,month,day,hour,minute,value\n2026,1,13,14,30,1",
                "Date,Time,value\n2026-01-13 00:00:00,14:30:00,1"
            })
    void joinsSeparateColumns(String table) {
        assertThat(Read.rates(table).clean()).containsExactly("2026-01-13T14:30:00Z,t,1");
    }

    @Test
    void theRepeatedHourIsToldApartByTheOrderOfRows() {
        List<String> clock = new ArrayList<>(List.of("01:30", "02:00", "02:30", "02:00", "02:30", "03:00", "03:30"));
        List<String> expected = IntStream.range(0, 7)
                .mapToObj(i -> Instant.parse("2025-10-25T23:30:00Z")
                        .plusSeconds(1800L * i)
                        .toString())
                .toList();
        for (int turn = 0; turn < 2; turn++) {
            assertThat(read("2025-10-26 " + String.join(" + 2025-10-26 ", clock), "zone", "Europe/Berlin"))
                    .isEqualTo(expected);
            Collections.reverse(clock);
        }
    }

    @Test
    void anHourlySeriesHasTheRepeatedHourTwice() {
        assertThat(read(
                        "2025-10-26 01:00 + 2025-10-26 02:00 + 2025-10-26 02:00 + 2025-10-26 03:00",
                        "zone",
                        "Europe/Berlin"))
                .containsExactly(
                        "2025-10-25T23:00:00Z", "2025-10-26T00:00:00Z", "2025-10-26T01:00:00Z", "2025-10-26T02:00:00Z");
    }

    @Test
    void aTimeThatNeverWasIsABadRow() {
        Read read = Read.rates(
                table("time", "2026-03-29 01:30 + 2026-03-29 02:30 + 2026-02-30 10:00"), "zone", "Europe/Berlin");
        assertThat(read.rows).containsExactly("2026-03-29T00:30:00Z,t,1");
        assertThat(read.skipped)
                .hasSize(2)
                .first()
                .asString()
                .contains("line 3, column 'time'", "never was in Europe/Berlin");
    }

    @Test
    void aWrittenOffsetOutranksTheZone() {
        assertThat(read("2026-01-13T14:30:05Z", "zone", "Asia/Tokyo")).containsExactly("2026-01-13T14:30:05Z");
    }

    @ParameterizedTest
    @CsvSource({"Time (UTC), 10:00", "Time (UTC+01:00), 09:00", "Date Time GMT-0330, 13:30"})
    void aZoneInTheTitleOutranksTheFlag(String title, String clock) {
        assertThat(Read.rates(table(title, "2026-01-13 10:00"), "zone", "Asia/Tokyo")
                        .column(0))
                .containsExactly("2026-01-13T" + clock + ":00Z");
    }

    @Test
    void aHintOfALocalClockIsNoted() {
        assertThat(Read.rates(table("Time (CET)", "2026-01-13 10:00")).notes)
                .singleElement()
                .asString()
                .contains("--zone");
        assertThat(Read.rates(table("Time", "2026-01-13 10:00")).notes).isEmpty();
    }

    @Test
    void aZoneWithSeveralMeaningsNeedsTheFlag() {
        assertThatThrownBy(() -> read("2026-01-13 08:30:05 CST")).hasMessageContaining("--zone");
        assertThat(read("2026-01-13 08:30:05 CST", "zone", "America/Chicago")).containsExactly("2026-01-13T14:30:05Z");
    }

    @Test
    void timesWithNoDateRunOverMidnight() {
        assertThat(read("23:59:58 + 23:59:59 + 00:00:00 + 00:00:01")).endsWith("1970-01-02T00:00:01Z");
    }

    @Test
    void aTableWithNoTimesTakesTheInterval() {
        assertThatThrownBy(() -> Read.rates("value\n5\n7\n")).hasMessageContaining("--interval");
        assertThat(Read.rates("value\n5\nNA\n7\n", "interval", "10s").clean())
                .containsExactly("1970-01-01T00:00:00Z,t,5", "1970-01-01T00:00:20Z,t,7");
    }
}
