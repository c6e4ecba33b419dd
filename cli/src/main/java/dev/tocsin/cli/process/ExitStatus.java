package dev.tocsin.cli.process;

import dev.tocsin.detectors.InputException;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import dev.tocsin.detectors.settings.SettingException;
import dev.tocsin.schemas.yaml.YamlException;
import dev.tocsin.topology.config.KafkaSettings;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import picocli.CommandLine;

/** Turns whatever stopped a command into one line and an exit status. */
@Internal
public final class ExitStatus {
    private ExitStatus() {}

    public static int report(Exception failure, Console console) {
        console.out().flush();
        if (failure instanceof CommandLine.ParameterException call) {
            List<String> near = call instanceof CommandLine.UnmatchedArgumentException unmatched
                    ? unmatched.getSuggestions()
                    : List.of();
            console.say(problem(call) + (near.isEmpty() ? "" : ". Did you mean " + String.join(" or ", near) + "?")
                    + " (see '" + call.getCommandLine().getCommandSpec().qualifiedName() + " --help')");
            return 2;
        }
        if (failure instanceof SettingException setting) {
            console.say("--" + setting.setting() + ": " + setting.problem());
            return 2;
        }
        console.say(describe(failure));
        if (System.getenv("TOCSIN_DEBUG") != null) {
            failure.printStackTrace(console.err());
        }
        return failure instanceof InputException || failure instanceof YamlException ? 2 : 1;
    }

    /** What follows an unknown flag is left out, since it may be a secret. */
    private static String problem(CommandLine.ParameterException call) {
        return call instanceof CommandLine.UnmatchedArgumentException unmatched && unmatched.isUnknownOption()
                ? "Unknown option: "
                        + Text.quote(unmatched.getUnmatched().get(0).replaceFirst("(?s)=.*", ""))
                : String.valueOf(call.getMessage());
    }

    /** The failure's message and, where it adds something, that of its root cause. */
    static String describe(Throwable failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String cause = root.getMessage();
        boolean ours = failure.getClass().getName().startsWith("dev.tocsin");
        return ours || cause == null || message.contains(cause)
                ? message
                : message + ": " + KafkaSettings.withoutSecrets(cause);
    }

    /** A picocli converter whose errors read like our own. */
    public static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (InputException e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        };
    }
}
