package dev.tocsin.cli.release;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tocsin.cli.Cli;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Freezes the checked-out code as a release. No build runs it, and it never replaces a file. For release 2:
 *
 * <ol>
 *   <li>Make the folder {@code cli/src/test/resources/released/2}. Copy {@code keys.txt}, {@code routes.txt},
 *       {@code tocsin.yaml} and {@code square.m} into it from the release before, and add the new keys and routes.
 *   <li>Run {@code mvn -pl cli -am test -Dtest=FreezeRelease -Drelease=2}.
 *   <li>Take the types out of {@code added.txt}.
 * </ol>
 */
class FreezeRelease {
    @Test
    void freeze(@TempDir Path scratch) throws Exception {
        assertThat(System.getProperty("release")).as("-Drelease").isNotBlank();
        Release release = new Release(Release.ROOT.resolve(System.getProperty("release")));
        assertThat(release.folder().toFile().list())
                .as("the files of a release that is not frozen yet")
                .containsExactlyInAnyOrder("keys.txt", "routes.txt", "tocsin.yaml", "square.m");

        Files.write(release.file("java.txt"), JavaSignatures.promised(), CREATE_NEW);
        Files.write(release.file("names.txt"), PublicNames.offered(), CREATE_NEW);
        Files.copy(fitTank(scratch), release.file("tank.yaml"));
        try (LiveInstance instance = new LiveInstance(release, scratch.resolve("cluster"))) {
            List<Feed> feeds = Feed.all();
            instance.start();
            instance.send(feeds, -FrozenStores.UNSORTED_STEPS);
            instance.send(feeds.stream().filter(feed -> !feed.source.isSorted()).toList(), 0);
            instance.awaitCaughtUp();
            SortedMap<String, FrozenStores.Position> series = new TreeMap<>();
            for (Feed feed : feeds) {
                instance.until(() -> !instance.tally(feed.source).isSorting());
                series.put(feed.key, instance.inspect(feed, FrozenStores.Position::of));
                assertThat(series.get(feed.key).openIncidents())
                        .as("open incidents of " + feed.key)
                        .hasSize(feed.key.equals(feed.source.victim) ? 1 : 0);
            }
            Files.write(release.file("metrics.txt"), instance.metrics(), CREATE_NEW);
            ReleasedStoresTest.assertRoutesAnswer(release, instance);

            instance.stop();
            FrozenStores frozen = new FrozenStores(instance.stores(), series);
            addUnsorted(instance, feeds, frozen);
            for (Feed feed : feeds) {
                assertThat(journalledOnly(frozen.stores().get(changelog("series", feed.source)), feed.key))
                        .as("samples of " + feed.key + " that no snapshot holds")
                        .isPositive();
            }
            frozen.write(release);
        }
    }

    private static Path fitTank(Path scratch) throws IOException {
        List<String> rows = new ArrayList<>(List.of("time," + String.join(",", Feed.TANK_CHANNELS)));
        Feed year = new Feed(Feed.Source.WATER, "history", -Feed.Source.WATER.history - 8760);
        while (year.step() < -Feed.Source.WATER.history) {
            rows.add(year.source.time(year.step()) + ","
                    + Arrays.stream(year.next()).mapToObj(Double::toString).collect(joining(",")));
        }
        Path model = scratch.resolve("tank.yaml");
        Cli.ok("fit", Files.write(scratch.resolve("history.csv"), rows), "--kind", "water", "--out", model);
        return model;
    }

    /**
     * Old records wait in the sorting stores for only a moment, in which no other store changes. So that moment is taken
     * from the changelogs: the entries that the last steps wrote, without the deletions that followed.
     */
    private static void addUnsorted(LiveInstance instance, List<Feed> feeds, FrozenStores frozen) throws Exception {
        instance.start();
        instance.send(feeds, 0);
        instance.awaitCaughtUp();
        for (Feed.Source source : Feed.Source.values()) {
            if (source.isSorted()) {
                SortedMap<String, String> store = frozen.stores().get(changelog("sorting", source));
                assertThat(store)
                        .as("records that waited before the last steps")
                        .isEmpty();
                List<ConsumerRecord<byte[], byte[]>> written = instance.read(changelog("sorting", source));
                written.removeIf(record -> record.value() == null);
                assertThat(written).as("records that were sorted").hasSize(2 * source.history);
                written.subList(written.size() - 2 * FrozenStores.UNSORTED_STEPS, written.size())
                        .forEach(record -> store.put(
                                HexFormat.of().formatHex(record.key()),
                                HexFormat.of().formatHex(record.value())));
            }
        }
    }

    private static String changelog(String store, Feed.Source source) {
        return "tocsin-" + store + "-" + source.monitor + LiveInstance.CHANGELOG;
    }

    /** Counts a series' samples from the position in its header on, by version 1 of the header and the journal. */
    private static int journalledOnly(SortedMap<String, String> store, String key) {
        HexFormat hex = HexFormat.of();
        byte[] wanted = key.getBytes(StandardCharsets.UTF_8);
        ByteBuffer header = ByteBuffer.wrap(hex.parseHex(store.get("00" + hex.formatHex(wanted))));
        assertThat(header.get()).as("the header's format").isOne();
        long since = header.getLong(22);
        int count = 0;
        for (Map.Entry<String, String> entry : store.subMap("03", "04").entrySet()) {
            long number = HexFormat.fromHexDigitsToLong(entry.getKey().substring(2));
            ByteBuffer chunk = ByteBuffer.wrap(hex.parseHex(entry.getValue()));
            assertThat(chunk.get()).as("the journal's format").isOne();
            chunk.position(9);
            while (chunk.hasRemaining()) {
                long position = number << 16 | chunk.position();
                byte[] owner = new byte[chunk.getShort()];
                chunk.get(owner).get();
                int values = chunk.getShort();
                chunk.position(chunk.position() + Long.BYTES * (1 + values));
                count += position >= since && Arrays.equals(owner, wanted) ? 1 : 0;
            }
        }
        return count;
    }
}
