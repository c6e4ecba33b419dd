package dev.tocsin.detectors.grid.residual;

import dev.tocsin.detectors.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a set of meters can and cannot show.
 *
 * @param redundancy the number of independent checks: the meters less the states that they determine
 * @param unobservable how many of the model's states the meters leave undetermined
 * @param critical the meters that nothing checks, in the model's order
 */
public record Coverage(int meters, int redundancy, int unobservable, List<String> critical) {
    private static final int MOST_NAMED = 12;

    public Coverage {
        critical = List.copyOf(critical);
    }

    /** The coverage of one of the model's spaces. */
    public static Coverage of(MeterModel model, ResidualSpace estimator) {
        int[] meters = estimator.meters();
        return new Coverage(
                meters.length,
                estimator.degrees(),
                model.states() - (meters.length - estimator.degrees()),
                Arrays.stream(meters)
                        .filter(meter -> estimator.redundancy(meter) == 0)
                        .mapToObj(model.names().names()::get)
                        .toList());
    }

    /** The same in sentences. */
    public List<String> sentences() {
        if (redundancy == 0) {
            return List.of("This set of " + Text.count(meters, "meter") + " cannot be checked: it has no redundancy, so"
                    + " any readings fit the grid and no attack can be found. Add the meters that close a loop, or"
                    + " both flows and injections.");
        }
        List<String> sentences = new ArrayList<>();
        sentences.add("This set of " + Text.count(meters, "meter") + " has a redundancy of " + Text.number(redundancy)
                + (unobservable == 0 ? "." : ", and leaves " + Text.count(unobservable, "state") + " unobservable."));
        if (!critical.isEmpty()) {
            sentences.add("False data cannot be seen on " + Text.count(critical.size(), "critical meter") + ": "
                    + listed(critical, MOST_NAMED) + ".");
        }
        return List.copyOf(sentences);
    }

    /** Names for a sentence: "a", "a and b", or "a, b and 7 more". */
    public static String listed(List<String> names, int most) {
        List<String> parts =
                new ArrayList<>(names.stream().limit(most).map(Text::printable).toList());
        if (names.size() > most) {
            parts.add(Text.number(names.size() - most) + " more");
        }
        String last = parts.remove(parts.size() - 1);
        return parts.isEmpty() ? last : String.join(", ", parts) + " and " + last;
    }
}
