package dev.tocsin.traces.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.detectors.Kind;
import dev.tocsin.detectors.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way of saving a table gives what the clean file gives, for every kind and for labels. */
class VariationsTest {
    private static final String RATES = """
            time,key,packets_per_second
            2026-01-13T10:00:00Z,Zürich,1200.5
            2026-01-13T10:00:01Z,core,980
            2026-01-13T10:00:02Z,Zürich,13000.25
            """;
    private static final String SNR = """
            time,key,snr
            2026-01-13T10:00:00Z,02:00:00:00:00:01,31.5
            2026-01-13T10:00:01Z,café,-2
            2026-01-13T10:00:02Z,02:00:00:00:00:01,30
            """;
    private static final String GRID = """
            time,key,flow_1_2,inj_1
            2026-01-13T10:00:00Z,région,156.88,-0.125
            2026-01-13T10:00:01Z,région,157.1,0.5
            2026-01-13T10:00:02Z,région,-155,1
            """;
    private static final String WATER = """
            time,key,level,pump
            2026-01-13T10:00:00Z,Malmö,2.125,1
            2026-01-13T10:00:01Z,Malmö,2.25,0
            2026-01-13T10:00:02Z,Malmö,2,1
            """;
    private static final String LABELS = """
            key,start,end
            Zürich,2026-01-13T10:00:00Z,2026-01-13T11:00:00Z
            core,2026-01-14T10:00:00Z,2026-01-15T10:00:00Z
            """;

    private static Arguments text(String name, UnaryOperator<String> change) {
        return bytes(name, text -> change.apply(text).getBytes(StandardCharsets.UTF_8));
    }

    private static Arguments bytes(String name, Function<String, byte[]> change) {
        return Arguments.of(name, change);
    }

    private static String header(String text, UnaryOperator<String> change) {
        int end = text.indexOf('\n');
        return change.apply(text.substring(0, end)) + text.substring(end);
    }

    private static byte[] gzip(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static String json(String text) {
        List<String[]> lines = text.lines().map(line -> line.split(",", -1)).toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .mapToObj(i -> '"' + lines.get(0)[i] + "\": "
                                + (cells[i].matches("[-.\\d]+") ? cells[i] : '"' + cells[i] + '"'))
                        .collect(Collectors.joining(", ", "{", "}\n")))
                .collect(Collectors.joining());
    }

    static Stream<Arguments> variations() {
        return Stream.of(
                text("semicolons", t -> t.replace(',', ';')),
                text("tabs", t -> t.replace(',', '\t')),
                text("pipes", t -> t.replace(',', '|')),
                text("spaces", t -> t.replace(",", "   ")),
                text("spaces, also in the time", t -> t.replace("T1", " 1").replace(",", " ")),
                text(
                        "a Markdown table",
                        t -> header(t, h -> h + "\n" + h.replaceAll("[^,]+", "---"))
                                .replace(",", " | ")
                                .replaceAll("(?m)^.+$", "| $0 |")),
                text("decimal commas", t -> t.replace(',', ';').replace('.', ',')),
                text("quoted decimal commas", t -> t.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
                text("quoted cells", t -> t.replaceAll("[^,\n]+", "\"$0\"")),
                text("cells guarded as text", t -> t.replaceAll("[^,\n]+", "=\"$0\"")),
                text("spaces around cells", t -> t.replace(",", " , ").replaceAll("(?m)^", " ")),
                text("spaces before quotes", t -> t.replaceAll("[^,\n]+", " \"$0\"")),
                text("capitals", t -> header(t, h -> h.toUpperCase(Locale.ROOT).replace("LEVEL,PUMP", "level,pump"))),
                text("decomposed accents", t -> Normalizer.normalize(t, Normalizer.Form.NFD)),
                text("a byte-order mark", t -> "\uFEFF" + t),
                text("a byte-order mark before a quote", t -> "\uFEFF" + t.replaceAll("[^,\n]+", "\"$0\"")),
                bytes("UTF-16", t -> t.getBytes(StandardCharsets.UTF_16)),
                bytes(
                        "Excel's Unicode text",
                        t -> ("\uFEFF" + t.replace(',', '\t').replace("\n", "\r\n"))
                                .getBytes(StandardCharsets.UTF_16LE)),
                bytes("UTF-16 with no mark", t -> t.getBytes(StandardCharsets.UTF_16LE)),
                bytes("Windows-1252", t -> t.getBytes(Charset.forName("windows-1252"))),
                bytes("gzip", VariationsTest::gzip),
                text("CRLF", t -> t.replace("\n", "\r\n")),
                text("CR", t -> t.replace("\n", "\r")),
                text("doubled CR", t -> t.replace("\n", "\r\r\n")),
                text("no last line ending", String::strip),
                text("an end-of-file character", t -> t + "\u001A"),
                text("blank rows", t -> "\n" + t.replace("\n", "\n\n")),
                text("rows of separators", t -> t.replace("\n", "\n,,\n")),
                text("comments", t -> "# exported, at 10:00; by cron\n" + t + "# end\n"),
                text("a header in a comment", t -> "# " + header(t, h -> h)),
                text("titles", t -> "Weekly report\nSite:,North\nExported:,2026-01-20 08:00\n\n" + t),
                text("Excel's separator line", t -> "sep=;\n" + t.replace(',', ';')),
                text("a units row", t -> header(t, h -> h + "\n" + h.replaceAll("[^,]+", "[-]"))),
                text("trailing separators", t -> t.replace("\n", ",,\n")),
                text("trailing separators in the rows only", t -> t.replaceAll("(?m)(?<=\\dZ|\\d)$(?<!_\\d)", ",")),
                text("an index column", t -> {
                    int[] row = {-1};
                    return t.lines()
                            .map(line -> (row[0]++ < 0 ? "" : row[0] - 1) + "," + line + "\n")
                            .collect(Collectors.joining());
                }),
                text("a repeated header", t -> t + t.lines().findFirst().orElseThrow() + "\n"),
                text("day first", t -> t.replaceAll("2026-01-(..)T(.{8})Z", "$1/01/2026 $2")),
                text("month first", t -> t.replaceAll("2026-01-(..)T(.{8})Z", "1/$1/26 $2 AM")),
                text("month names", t -> t.replaceAll("2026-01-(..)T(.{8})Z", "\"Jan $1, 2026 $2\"")),
                text("JSON Lines", VariationsTest::json),
                text("a JSON array", t -> "[\n" + json(t).strip().replace("\n", ",\n") + "\n]"),
                text(
                        "Zeek's log",
                        t -> "#separator \\x09\n#path\tx\n#fields\t" + t.replace(',', '\t')
                                + "#close\t2026-01-20-08-00-00\n"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("variations")
    void everyKindReadsLikeTheCleanFile(String name, Function<String, byte[]> save) {
        Map.of(Kind.PACKET_RATE, RATES, Kind.SNR, SNR, Kind.GRID, GRID, Kind.WATER, WATER)
                .forEach((kind, clean) -> {
                    Read read = Read.of(kind, save.apply(clean));
                    assertThat(read.header + "\n" + String.join("\n", read.clean()) + "\n")
                            .as(name)
                            .isEqualTo(clean);
                });
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("variations")
    void labelsReadLikeTheCleanFile(String name, Function<String, byte[]> save) {
        Read log = new Read();
        StringWriter out = new StringWriter();
        Labels.write(out, Read.withFile(save.apply(LABELS), file -> Labels.read(file, Settings.NONE, log)));
        assertThat(log.skipped).isEmpty();
        assertThat(out.toString()).as(name).isEqualTo(LABELS);
    }
}
