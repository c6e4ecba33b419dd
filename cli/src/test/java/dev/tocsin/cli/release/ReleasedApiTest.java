package dev.tocsin.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A program or script that was written against a release keeps working. Additions pass. */
class ReleasedApiTest {
    private static final String RELEASES = "dev.tocsin.cli.release.Release#all";
    private static final Set<String> SIGNATURES = JavaSignatures.offered();

    @ParameterizedTest
    @MethodSource(RELEASES)
    void noJavaSignatureIsGone(Release release) {
        assertNoneGone(release.entries("java.txt"), SIGNATURES);
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void noTypeThatUsersCanImplementHasANewAbstractMethod(Release release) {
        Set<String> released = Set.copyOf(release.entries("java.txt"));

        assertThat(SIGNATURES.stream()
                        .filter(line -> line.contains(JavaSignatures.REQUIRES) && !released.contains(line))
                        .filter(line -> released.contains(line.split(" ", 2)[0] + JavaSignatures.EXTENDABLE)))
                .as("new abstract methods, which need a default")
                .isEmpty();
    }

    @Test
    void aNewPublicTypeIsMarkedInternalOrListedAsAdded() throws IOException {
        List<String> added = Release.entries(Release.ROOT.resolve("added.txt")).stream()
                .map(name -> name.replaceFirst("^dev\\.tocsin\\.", ""))
                .toList();
        List<String> unreleased = new ArrayList<>(JavaSignatures.unmarkedTypes());
        for (Release release : Release.all()) {
            Set<String> released = Set.copyOf(release.entries("java.txt"));
            unreleased.removeIf(type -> released.contains(type + JavaSignatures.TYPE));
        }

        assertThat(unreleased)
                .as("public types that are in no release and not @Internal, against released/added.txt")
                .containsExactlyInAnyOrderElementsOf(added);
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void noCommandFlagDetectorPresetOrAlertFieldIsGone(Release release) {
        assertNoneGone(release.entries("names.txt"), PublicNames.offered());
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void noConfigurationKeyIsGone(Release release) {
        List<String> keys = release.entries("keys.txt");

        assertNoneGone(
                keys, keys.stream().filter(PublicNames::isConfigurationKey).toList());
        assertThat(keys.stream().map(key -> key + "-misspelt")).noneMatch(PublicNames::isConfigurationKey);
    }

    static void assertNoneGone(List<String> released, Collection<String> offered) {
        assertThat(released).isNotEmpty();
        assertThat(released.stream().filter(entry -> !offered.contains(entry)))
                .as("released, and now gone")
                .isEmpty();
    }
}
