package dev.tocsin.detectors.rate.design;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.Values;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The size of the rises and drops to watch for, relative to each series' own baseline.
 *
 * @param amount a share of the mean, or a number of standard deviations
 */
@Internal
public record AttackSize(double amount, boolean ofMean) {
    /** A test for two standard deviations loses little from one to four, and bears the error of a learned mean. */
    static final AttackSize DEFAULT = new AttackSize(2, false);

    private static final Pattern FORM = Pattern.compile("(.+?)\\s*(%|sigmas?)");

    static AttackSize parse(String text) {
        Matcher form = FORM.matcher(text.toLowerCase(Locale.ROOT));
        if (!form.matches()) {
            throw new InputException(Text.quote(text) + " is not a size; write it like 20% or 1.5sigma");
        }
        double number = Values.number(form.group(1));
        if (number <= 0) {
            throw new InputException("must be above zero, but is " + Text.quote(text) + "; drops are watched too");
        }
        return form.group(2).equals("%") ? new AttackSize(number / 100, true) : new AttackSize(number, false);
    }

    /** This size in standard deviations. */
    double shift(double mean, double deviation) {
        return ofMean ? amount * mean / deviation : amount;
    }
}
