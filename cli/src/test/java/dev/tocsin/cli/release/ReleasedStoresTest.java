package dev.tocsin.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tocsin.detectors.Verdict;
import dev.tocsin.detectors.series.Series;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An upgrade in the middle of an attack: today's pipeline restores a release's stores from their changelogs and goes on.
 * Routes and metrics are checked here too, since they need a running pipeline.
 */
@ParameterizedClass
@MethodSource("dev.tocsin.cli.release.Release#all")
@Tag("slow")
class ReleasedStoresTest {
    /** Every verdict is looked at for this many steps, and then one in every stride, which is shorter than any warm-up. */
    private static final int SINGLE_STEPS = 20;

    private static final int STRIDE = 10;
    private static final int RECOVERED_BY = 200;

    private static final Map<String, FrozenStores.Position> restored = new HashMap<>();
    private static final Map<Feed.Source, Long> drained = new HashMap<>();
    private static final TreeSet<String> seenLearning = new TreeSet<>();
    private static FrozenStores frozen;
    private static LiveInstance instance;

    private final Release release;

    ReleasedStoresTest(Release release) {
        this.release = release;
    }

    @BeforeParameterizedClassInvocation
    @Timeout(300)
    static void restoreAndGoOn(Release release, @TempDir Path scratch) throws Exception {
        seenLearning.clear();
        frozen = FrozenStores.read(release);
        instance = new LiveInstance(release, scratch);
        instance.load(frozen.stores());
        instance.start();
        instance.awaitCaughtUp();
        List<Feed> feeds = Feed.all();
        for (Feed feed : feeds) {
            instance.until(() -> !instance.tally(feed.source).isSorting());
            restored.put(feed.key, instance.inspect(feed, FrozenStores.Position::of));
            drained.put(feed.source, instance.tally(feed.source).records());
            while (feed.step() < 0) {
                feed.next();
            }
        }
        for (int end = 0; end <= Feed.NEXT_ATTACK_END; end += end < SINGLE_STEPS ? 1 : STRIDE) {
            instance.send(feeds, end);
            // Sorting holds old records for seconds, so those monitors are waited for only now and then.
            awaitStep(feeds, end, end == SINGLE_STEPS || end == Feed.NEXT_ATTACK_END);
        }
        instance.awaitCaughtUp();
    }

    private static void awaitStep(List<Feed> feeds, int end, boolean sortedToo) throws Exception {
        for (Feed feed : feeds) {
            if (sortedToo || !feed.source.isSorted()) {
                instance.until(() -> handled(feed.source) >= drained.get(feed.source) + 2L * end);
            }
            if (instance.inspect(feed, Series::verdict) == Verdict.LEARNING) {
                seenLearning.add(feed.key);
            }
        }
    }

    private static long handled(Feed.Source source) {
        return instance.tally(source).deadLetters().values().stream()
                .reduce(instance.tally(source).records(), Long::sum);
    }

    @AfterParameterizedClassInvocation
    static void stop() throws Exception {
        if (instance != null) {
            instance.close();
        }
    }

    @ParameterizedTest
    @EnumSource
    void nothingIsLostAndNothingLearnsAgain(Feed.Source source) {
        assertThat(seenLearning).as("series that learned again").doesNotContain(source.victim, source.bystander);
        assertThat(drained.get(source))
                .as("records that came out of the sorting store")
                .isEqualTo(source.isSorted() ? 2 * FrozenStores.UNSORTED_STEPS : 0);
        assertThat(instance.tally(source).deadLetters())
                .allSatisfy((reason, count) -> assertThat(count).as(reason).isZero());
        for (String key : List.of(source.victim, source.bystander)) {
            FrozenStores.Position before = frozen.series().get(key);
            FrozenStores.Position after = restored.get(key);
            assertThat(after.openIncidents()).as(key).isEqualTo(before.openIncidents());
            assertThat(after.samples()).as("samples of " + key).isGreaterThanOrEqualTo(before.samples());
            assertThat(after.newestMicros()).as("newest time of " + key).isGreaterThanOrEqualTo(before.newestMicros());
        }
    }

    @ParameterizedTest
    @EnumSource
    void theIncidentClosesUnderItsOwnIdThenAllIsQuietUntilTheNextAttackIsFound(Feed.Source source) throws Exception {
        String incident = frozen.series().get(source.victim).openIncidents().get(0);
        List<String> story = new ArrayList<>();
        for (JsonNode alert : instance.alerts(source)) {
            String state = alert.path("state").asText();
            if (!state.equals("UPDATED")) {
                story.add(String.join(
                        " ",
                        alert.path("key").asText(),
                        alert.path("incident").asText().equals(incident) ? "stored incident" : "new incident",
                        state.equals("CLOSED") ? alert.path("cause").asText() : state,
                        phase(source, Instant.parse(alert.path("time").asText()))));
            }
        }

        assertThat(story)
                .containsExactly(
                        source.victim + " stored incident recovered after the first attack",
                        source.victim + " new incident OPENED in the next attack");
    }

    /** A flow's packets lie in the step before its end, so the edges have a step of slack. */
    private static String phase(Feed.Source source, Instant time) {
        if (time.isBefore(source.time(Feed.FIRST_ATTACK_END - 1))) {
            return "in the first attack, at " + time;
        } else if (time.isBefore(source.time(RECOVERED_BY))) {
            return "after the first attack";
        }
        return time.isBefore(source.time(Feed.NEXT_ATTACK - 1))
                ? "in normal traffic, at " + time
                : "in the next attack";
    }

    @Test
    void noMetricOrLabelIsGone() throws Exception {
        ReleasedApiTest.assertNoneGone(release.entries("metrics.txt"), instance.metrics());
    }

    @Test
    void everyRouteAnswers() throws Exception {
        assertRoutesAnswer(release, instance);
    }

    static void assertRoutesAnswer(Release release, LiveInstance instance) throws Exception {
        Map<String, String> registered = new HashMap<>(Map.of("id", "", "guid", ""));
        for (String route : release.entries("routes.txt")) {
            String[] halves = route.split(" ->", -1);
            String[] call = halves[0].split(" ", 4);
            String path = call[2].replace("{id}", registered.get("id")).replace("{guid}", registered.get("guid"));
            HttpResponse<String> answer = instance.ask(call[0], call[1], path, call.length > 3 ? call[3] : "");
            assertThat(answer.statusCode()).as(route).isEqualTo(200);
            if (halves.length > 1) {
                JsonNode json = LiveInstance.JSON.readTree(answer.body());
                assertThat(json.fieldNames())
                        .toIterable()
                        .as(route)
                        .contains(halves[1].strip().split(" ", -1));
                registered.replaceAll((field, old) -> json.path(field).asText(old));
            }
        }
    }
}
