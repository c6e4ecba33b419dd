package dev.tocsin.topology.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A strict CEF parser, written from the rules of the format and not from our writer. */
record CefEvent(List<String> header, Map<String, String> extension) {
    private static final Pattern HEADER_FIELD = Pattern.compile("\\G((?:[^|\\\\]|\\\\[|\\\\])*+)\\|");
    private static final Pattern KEY = Pattern.compile("(?:^| )([A-Za-z0-9]+)=");
    private static final Pattern SPELT = Pattern.compile("\\\\u(\\p{XDigit}{4})");

    static CefEvent parse(String line) {
        List<String> header = new ArrayList<>();
        Matcher field = HEADER_FIELD.matcher(line);
        while (header.size() < 7) {
            assertThat(field.find())
                    .as("header field %d of %s", header.size(), line)
                    .isTrue();
            header.add(field.group(1).replaceAll("\\\\(.)", "$1"));
        }
        String rest = line.substring(field.end());
        var keys = KEY.matcher(rest).results().toList();
        Map<String, String> extension = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) {
            String raw = rest.substring(
                    keys.get(i).end(), i + 1 < keys.size() ? keys.get(i + 1).start() : rest.length());
            assertThat(extension.put(keys.get(i).group(1), unescape(raw.strip())))
                    .as("a repeated key in %s", line)
                    .isNull();
        }
        return new CefEvent(header, extension);
    }

    /** A value with Tocsin's spelling of invisible characters undone; empty if the key is absent. */
    String text(String key) {
        return SPELT.matcher(extension.getOrDefault(key, ""))
                .replaceAll(
                        match -> Matcher.quoteReplacement(String.valueOf((char) Integer.parseInt(match.group(1), 16))));
    }

    private static String unescape(String raw) {
        StringBuilder value = new StringBuilder();
        for (int i = 0; i < raw.length(); i++) {
            char next = raw.charAt(i);
            assertThat(next).as("an unescaped equals sign in %s", raw).isNotEqualTo('=');
            value.append(next != '\\' ? next : "\\=\n\r".charAt("\\=nr".indexOf(raw.charAt(++i))));
        }
        return value.toString();
    }
}
