package dev.tocsin.schemas.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class YamlTest {
    private static final String CLEAN = """
            # The site's monitors
            http:
              port: 9400
            monitors:
              - name: Zürich
                where: [a=1, b=2]
            """;
    private static final String TREE = "{http={port=9400}, monitors=[{name=Zürich, where=[a=1, b=2]}]}";

    @TempDir
    Path folder;

    private static String tree(Yaml yaml) {
        if (yaml.isList()) {
            return yaml.list().stream().map(YamlTest::tree).toList().toString();
        } else if (yaml.isMapping()) {
            Map<String, String> entries = new TreeMap<>();
            yaml.entries().forEach((key, value) -> entries.put(key, tree(value)));
            return entries.toString();
        }
        return yaml.text();
    }

    private Yaml read(byte[] bytes) throws IOException {
        return Yaml.read(Files.write(folder.resolve("f.yaml"), bytes));
    }

    private static Yaml parse(String text) {
        return Yaml.parse("f.yaml", text);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16LE,false",
        "UTF-16BE,true",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void readsEachEncoding(String charset, boolean mark) throws IOException {
        assertThat(tree(read(((mark ? "\uFEFF" : "") + CLEAN).getBytes(Charset.forName(charset)))))
                .isEqualTo(TREE);
    }

    @Test
    void oneStrayByteSpoilsNoOtherText() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(CLEAN.getBytes(StandardCharsets.UTF_8));
        bytes.writeBytes("# Комментарий\n".getBytes(Charset.forName("windows-1251")));
        assertThat(tree(read(bytes.toByteArray()))).isEqualTo(TREE);
    }

    @ParameterizedTest
    @CsvSource({"GBK,北京", "windows-1251,Москва"})
    void refusesToGuessAnotherCodePage(String charset, String name) {
        assertThatThrownBy(() -> read(("a: 1\nname: " + name).getBytes(Charset.forName(charset))))
                .hasMessageEndingWith("line 2: is in an unknown encoding; save the file as UTF-8");
    }

    static Stream<String> typings() {
        return Stream.of(
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r"),
                CLEAN.replace("\n", "  \n\n"),
                CLEAN.replace("\n", "\t\n"),
                CLEAN.replace("\n", "\n\t\n"),
                CLEAN.replace("9400", "9400\t# the status page"),
                CLEAN.replace(", ", ",\t"),
                CLEAN.strip(),
                CLEAN.replace(": ", ":\t"),
                CLEAN.replace(": ", " : "),
                CLEAN.replace(": ", ":\u00A0").replace("  ", "\u00A0\u00A0"),
                CLEAN.replace("9400", "'9400'"),
                "---\n" + CLEAN + "...\n",
                CLEAN + "---\n",
                "```yaml\n" + CLEAN + "```\n",
                "{\n\t\"http\": {\"port\": 9400},\n\t\"monitors\": [{\"name\": \"Zürich\", \"where\": [\"a=1\", \"b=2\"]}]\n}");
    }

    @ParameterizedTest
    @MethodSource("typings")
    void readsWhatPeopleType(String text) {
        assertThat(tree(parse(text))).isEqualTo(TREE);
    }

    static Stream<Arguments> slips() {
        return Stream.of(
                Arguments.of("a:\n\tb: hunter2", 2, "indented with a tab"),
                Arguments.of("a:\n  b: 1\n  \tc: hunter2", 3, "indented with a tab"),
                Arguments.of("a:\n    b: 1\n  c: hunter2", 3, "does not line up"),
                Arguments.of("a: 1\n  b: hunter2", 2, "check this line's indentation"),
                Arguments.of("a: 1\nb:hunter2\nc: 3", 2, "a space after the colon"),
                Arguments.of("a: 1\nb: 'hunter2\nc: 3\n", 2, "never closed"),
                Arguments.of("a: [1, 2\nb: hunter2", 2, "closes the one on line 1"),
                Arguments.of("a: \"C:\\data\\hunter2\"", 1, "single quotes"),
                Arguments.of("a: @hunter2", 1, "in quotes"),
                Arguments.of("a: !hunter2", 1, "starts with ! needs quotes"),
                Arguments.of("a: *hunter2", 1, "starts with * needs quotes"),
                Arguments.of("a: &hunter2\nb: 1", 1, "starts with & needs quotes"),
                Arguments.of("a: {{hunter2}}", 1, "starts with { needs quotes"),
                Arguments.of("a: “hunter2”", 1, "curly quotes"),
                Arguments.of("a: 1\nb: hunter2\u0001", 2, "control character U+0001"),
                Arguments.of("a: 1\n---\nb: hunter2", 3, "a second document"),
                Arguments.of("x:\n  a: 1\n  b: 2\n  a: hunter2", 4, "a: already given on line 2"),
                Arguments.of("a: {<<: hunter2}", 1, "merges mappings only"),
                Arguments.of("a: &a [1, *a]", 1, "no anchor before it"));
    }

    @ParameterizedTest
    @MethodSource("slips")
    void namesTheLineAndTheSlipButNoValue(String text, int line, String cause) {
        assertThatThrownBy(() -> parse(text))
                .isInstanceOf(YamlException.class)
                .hasMessageStartingWith("f.yaml, line " + line)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void keepsValuesAsTyped() {
        assertThat(tree(parse("a: no\nb: 007\nc: 1.10\nd: 12:30\ne: 'x\u00A0\ty'\nf: |\n  k:\tv\n   \t\n")))
                .isEqualTo("{a=no, b=007, c=1.10, d=12:30, e=x\u00A0\ty, f=k:\tv\n \t\n}");
    }

    @Test
    void mergesAnAnchorUnderTheMappingsOwnKeys() {
        assertThat(tree(parse("- &base {kind: snr, zone: UTC}\n- {kind: grid, <<: *base}")))
                .isEqualTo("[{kind=snr, zone=UTC}, {kind=grid, zone=UTC}]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "# nothing\n", "---\n", "~"})
    void nothingIsAnEmptyMapping(String text) {
        assertThat(parse(text).entries()).isEmpty();
        assertThat(parse("a: " + text.replace("---", "null")).require("a").entries())
                .isEmpty();
    }

    @Test
    void limitsDepthEvenThroughAliases() {
        String twenty = "[".repeat(20) + "%s" + "]".repeat(20);
        assertThat(parse("[".repeat(32) + "]".repeat(32)).isList()).isTrue();
        assertThatThrownBy(() -> parse("[".repeat(100_000))).hasMessageContaining("deeper than the limit of 32");
        assertThatThrownBy(() -> parse("a: &a " + twenty.replace("%s", "1") + "\nb: " + twenty.replace("%s", "*a")))
                .hasMessage("f.yaml, line 2: nested deeper than the limit of 32");
    }

    @Test
    void limitsSizeEvenThroughAliases() {
        StringBuilder text = new StringBuilder("a0: &a0 x\n");
        for (int i = 1; i < 12; i++) {
            text.append("a" + i + ": &a" + i + " [" + ("*a" + (i - 1) + ", ").repeat(10) + "]\n");
        }
        assertThatThrownBy(() -> parse(text.toString())).hasMessageContaining("limit of 2,000,000 values");
        assertThatThrownBy(() -> read(new byte[(32 << 20) + 1])).hasMessageContaining("limit of 32 MB");
    }

    @Test
    void accessorsNameTheLineAndTheKey() {
        Yaml root = parse("a: [1, −2.5, 1e-6]\nb: 1,5\nthreshhold: 1\nc:\n");
        assertThat(root.require("a").numbers()).containsExactly(1, -2.5, 1e-6);
        assertThatThrownBy(() -> root.require("b").number())
                .hasMessageStartingWith("f.yaml, line 2: b: '1,5' is not a number");
        assertThatThrownBy(() -> root.require("a").text())
                .hasMessage("f.yaml, line 1: a: expected one value, but found a list");
        assertThatThrownBy(() -> root.require("c").list())
                .hasMessage("f.yaml, line 4: c: expected a list, but found nothing");
        assertThatThrownBy(() -> root.require("d")).hasMessageEndingWith("the key 'd' is missing");
        assertThatThrownBy(() -> root.allowOnly(List.of("a", "b", "c", "threshold")))
                .hasMessage("f.yaml, line 3: threshhold: unknown key; did you mean 'threshold'?");
        assertThatThrownBy(() -> Yaml.read(folder.resolve("absent.yaml"))).hasMessageEndingWith("no such file");
    }
}
