package dev.tocsin.detectors.settings;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Names;
import dev.tocsin.detectors.Text;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The definition of one setting. {@code --name} is its flag and {@code name} its configuration key. Two kinds may
 * define the same name differently, but with the same shape.
 *
 * @param label what help shows for the value, such as {@code DURATION}
 * @param description a sentence for help, with the unit and the default
 * @param parser reads and checks the text, and throws {@link InputException}
 */
public record Setting<T>(String name, Shape shape, String label, String description, Function<String, T> parser) {
    /** How often a setting is given, and whether it has a value. */
    public enum Shape {
        VALUE,
        FLAG,
        LIST
    }

    public static <T> Setting<T> of(String name, String label, String description, Function<String, T> parser) {
        return new Setting<>(name, Shape.VALUE, label, description, parser);
    }

    public static Setting<String> text(String name, String label, String description) {
        return of(name, label, description, Function.identity());
    }

    public static Setting<Boolean> flag(String name, String description) {
        return new Setting<>(name, Shape.FLAG, "", description, Values::flag);
    }

    public static Setting<Double> number(String name, String label, String description) {
        return of(name, label, description, Values::number);
    }

    public static Setting<Double> positive(String name, String label, String description) {
        return number(name, label, description).requiring(value -> value > 0, "must be above zero");
    }

    public static Setting<Double> probability(String name, String description) {
        return number(name, "P", description).requiring(value -> value > 0 && value < 1, "must lie between 0 and 1");
    }

    /** A whole number from {@code least} to {@code most}. */
    public static Setting<Integer> count(String name, String description, int least, int most) {
        Setting<Double> number = number(name, "N", description)
                .requiring(
                        n -> n == Math.rint(n) && n >= least && n <= most,
                        "must be a whole number from " + Text.number(least) + " to " + Text.number(most));
        return of(name, "N", description, number.parser.andThen(Double::intValue));
    }

    /** A duration above zero. */
    public static Setting<Duration> duration(String name, String description) {
        return of(name, "DURATION", description, Values::duration)
                .requiring(span -> !span.isZero(), "must be above zero");
    }

    /** One of an enum's constants, typed in lower case with hyphens. */
    public static <E extends Enum<E>> Setting<E> choice(String name, String description, Class<E> type) {
        List<E> options = List.of(type.getEnumConstants());
        Function<E, String> spelling =
                option -> option.name().toLowerCase(Locale.ROOT).replace('_', '-');
        return of(name, "NAME", description, text -> Names.choose("value", text, options, spelling));
    }

    /** This setting with one more check; {@code rule} reads like "must be below 10". */
    public Setting<T> requiring(Predicate<T> test, String rule) {
        return new Setting<>(name, shape, label, description, text -> {
            T value = parser.apply(text);
            if (!test.test(value)) {
                throw new InputException(rule + ", but is " + Text.quote(text));
            }
            return value;
        });
    }

    /** This setting, allowed any number of times. */
    public Setting<T> repeatable() {
        return new Setting<>(name, Shape.LIST, label, description, parser);
    }

    /** An error about this setting, which the caller places at its flag or line. */
    public SettingException error(String problem) {
        return new SettingException(name, problem);
    }
}
