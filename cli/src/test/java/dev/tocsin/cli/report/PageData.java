package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.zip.GZIPInputStream;

/** Reads back the data of a page, as its script does. */
public final class PageData {
    private PageData() {}

    public static JsonNode of(String html) throws IOException {
        String opening = "type=\"application/gzip\">";
        int from = html.indexOf(opening) + opening.length();
        byte[] packed = Base64.getDecoder().decode(html.substring(from, html.indexOf('<', from)));
        return new ObjectMapper().readTree(new GZIPInputStream(new ByteArrayInputStream(packed)));
    }
}
