package dev.tocsin.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tocsin.detectors.Micros;
import dev.tocsin.detectors.Severity;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.series.Monitor;
import dev.tocsin.traces.scoring.Attack;
import dev.tocsin.traces.scoring.FalseIncidents;
import dev.tocsin.traces.scoring.Incident;
import dev.tocsin.traces.scoring.Score;
import dev.tocsin.traces.scoring.Watch;
import java.util.List;
import java.util.function.Consumer;

/** One monitor's totals, as the page's script reads them. */
final class SummaryJson {
    private SummaryJson() {}

    static ObjectNode of(Section section, Consumer<String> warnings) {
        Monitor monitor = section.monitor();
        List<Watch> watches =
                section.recorders().stream().map(SeriesRecorder::watch).toList();
        List<Incident> incidents =
                watches.stream().flatMap(watch -> watch.incidents().stream()).toList();
        ObjectNode json = HtmlPage.object()
                .put("kind", monitor.kind().id())
                .put("story", Text.printable(section.story()))
                .put("unit", monitor.kind().unit())
                .put("detector", monitor.type().name())
                .put("series", watches.size())
                .put("samples", watches.stream().mapToLong(Watch::samples).sum())
                .put("incidents", incidents.size())
                .put(
                        "open",
                        incidents.stream().filter(one -> one.closing() == null).count());
        ArrayNode severities = json.putArray("severities");
        for (Severity severity : Severity.values()) {
            severities.add(incidents.stream()
                    .filter(one -> one.worst().severity() == severity)
                    .count());
        }
        long learning = watches.stream()
                .filter(watch -> watch.watchedFromMicros() == Long.MAX_VALUE)
                .count();
        if (learning > 0) {
            warnings.accept(Text.count(learning, monitor.kind().id() + " series")
                    + " never left the warm-up, so nothing there could be found.");
        }
        Score score = section.score();
        if (score != null) {
            score.warnings().forEach(warnings);
            FalseIncidents wrong = score.falseIncidents();
            ObjectNode scored = json.putObject("score")
                    .put("attacks", score.attacks().size())
                    .put("found", score.found())
                    .put("alreadyOpen", score.alreadyOpen())
                    .put("falseIncidents", wrong.count())
                    .put("standing", wrong.standing().id())
                    .put("standingWords", wrong.standing().words())
                    .put("budgetWords", wrong.describe() + ". An incident was open for " + wrong.describeOpenTime());
            double[] delays = score.delays();
            score.medianDelaySeconds()
                    .ifPresent(median -> scored.put("medianDelay", Text.seconds(median))
                            .put("longestDelay", Text.seconds(delays[delays.length - 1])));
            ArrayNode attacks = scored.putArray("outcomes");
            for (Attack attack : score.attacks()) {
                attacks.addObject()
                        .put("key", Text.printable(attack.label().key()))
                        .put("start", Micros.toSeconds(attack.label().startMicros()))
                        .put("end", Micros.toSeconds(attack.label().endMicros()))
                        .put("outcome", attack.outcome().id())
                        .put("words", attack.describe());
            }
        }
        return json;
    }
}
