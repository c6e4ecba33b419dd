package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.traces.scoring.Scorer;
import dev.tocsin.traces.scoring.Watch;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The page of one or more backtests. Add a section for each monitor, run its series with the section's listeners, then
 * write the page. Memory and the page's size are bounded, however long the traces are.
 */
public final class Report {
    private static final int MOST_SERIES = 2_000;
    private static final int MOST_INCIDENTS = 5_000;

    private final String title;
    private final ReportMemoryLimits memory = new ReportMemoryLimits();
    private final List<Section> sections = new ArrayList<>();
    private final List<String> facts = new ArrayList<>();

    /** A series and the place of its section. {@code worst} is the severity of its worst incident, if it has one. */
    private record Charted(
            int section, SeriesRecorder recorder, @Nullable Severity worst, boolean labelled) {
        static final Comparator<Charted> MOST_EVENTFUL_FIRST = Comparator.comparing(
                        Charted::worst, Comparator.nullsFirst(Comparator.<Severity>naturalOrder()))
                .thenComparing(Charted::labelled)
                .reversed();

        static Charted of(int section, SeriesRecorder recorder) {
            Watch watch = recorder.watch();
            Optional<Severity> worst = watch.incidents().stream()
                    .map(incident -> incident.worst().severity())
                    .max(Comparator.naturalOrder());
            return new Charted(
                    section, recorder, worst.orElse(null), !watch.labels().isEmpty());
        }
    }

    public Report(String title) {
        this.title = title;
    }

    /** Adds a monitor. {@code labelled} says whether the scorer was given labels, and so whether to show a score. */
    public Section add(Monitor monitor, Scorer scorer, boolean labelled) {
        Section section = new Section(monitor, scorer, labelled, memory);
        sections.add(section);
        return section;
    }

    /** Adds a sentence about the run, such as what was read, under the title. */
    public void describe(String sentence) {
        facts.add(sentence);
    }

    public void write(Writer out) throws IOException {
        ObjectNode data = HtmlPage.data(title, facts);
        ArrayNode warnings = data.putArray("warnings");
        List<Charted> all = new ArrayList<>();
        for (int i = 0; i < sections.size(); i++) {
            data.withArrayProperty("monitors").add(SummaryJson.of(sections.get(i), warnings::add));
            for (SeriesRecorder recorder : sections.get(i).recorders()) {
                all.add(Charted.of(i, recorder));
            }
        }
        List<Charted> shown = all.stream()
                .filter(one -> one.recorder().watch().samples() > 0)
                .sorted(Charted.MOST_EVENTFUL_FIRST)
                .limit(MOST_SERIES)
                .sorted(Comparator.comparing(Charted::section))
                .toList();
        if (shown.size() == MOST_SERIES && all.size() > MOST_SERIES) {
            warnings.add("Of " + Text.count(all.size(), "series") + ", this page shows " + Text.number(MOST_SERIES)
                    + ", those with incidents or labels first. The totals count them all.");
        }
        fit(shown);
        int each = incidentsEach(shown);
        if (each < MOST_INCIDENTS) {
            warnings.add("There are too many incidents for one page, so each series shows at most " + Text.number(each)
                    + ": those in labelled attacks, then the most severe. The totals count them all.");
        }
        ArrayNode series = data.putArray("series");
        for (Charted one : shown) {
            series.add(SeriesJson.of(one.recorder(), each).put("monitor", one.section()));
        }
        HtmlPage.write(out, "Tocsin report", data, "timeline.js", "series.js", "table.js", "report.js");
    }

    private void fit(List<Charted> shown) {
        List<Timeline> timelines = new ArrayList<>();
        for (Charted one : shown) {
            timelines.add(one.recorder().timeline());
            timelines.addAll(one.recorder().channels().values());
        }
        timelines.forEach(Timeline::end);
        if (timelines.stream().mapToLong(timeline -> timeline.points().size()).sum()
                > memory.points().total()) {
            timelines.forEach(Timeline::shrinkToShare);
        }
    }

    /** The most incidents that one series may list, so that a noisy one cannot crowd out the others. */
    private static int incidentsEach(List<Charted> shown) {
        int[] counts = shown.stream()
                .mapToInt(one -> one.recorder().watch().incidents().size())
                .sorted()
                .toArray();
        int left = MOST_INCIDENTS;
        for (int i = 0; i < counts.length; i++) {
            int fair = left / (counts.length - i);
            if (counts[i] > fair) {
                return Math.min(fair, MOST_INCIDENTS - 1);
            }
            left -= counts[i];
        }
        return MOST_INCIDENTS;
    }
}
