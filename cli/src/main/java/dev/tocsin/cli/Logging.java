package dev.tocsin.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.tocsin.detectors.Internal;
import dev.tocsin.detectors.Text;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The log: one line for each event, on standard error. Kafka's own log is off unless {@code TOCSIN_KAFKA_LOG} names a
 * level, since what stops Kafka reaches the user as an error of ours. {@code -Dlogback.configurationFile} replaces all this.
 */
public final class Logging extends ContextAwareBase implements Configurator {
    @Override
    public ExecutionStatus configure(LoggerContext context) {
        if (System.getProperty("logback.configurationFile") != null) {
            return ExecutionStatus.INVOKE_NEXT_IF_ANY;
        }
        Lines lines = new Lines();
        lines.setContext(context);
        lines.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(lines);
        context.getLogger(Logger.ROOT_LOGGER_NAME)
                .setLevel(Level.toLevel(System.getenv("TOCSIN_KAFKA_LOG"), Level.OFF));
        // The embedded broker ends the process on a fatal fault, and says why only here.
        context.getLogger("org.apache.kafka.server.fault").setLevel(Level.ERROR);
        context.getLogger("dev.tocsin").setLevel(Level.toLevel(System.getenv("TOCSIN_LOG"), Level.INFO));
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** For a command that tells its own story. */
    @Internal
    public static void warningsOnly() {
        if (System.getenv("TOCSIN_LOG") == null
                && LoggerFactory.getLogger("dev.tocsin") instanceof ch.qos.logback.classic.Logger ours) {
            ours.setLevel(Level.WARN);
        }
    }

    private static final class Lines extends AppenderBase<ILoggingEvent> {
        @Override
        protected void append(ILoggingEvent event) {
            StringBuilder text = new StringBuilder(event.getFormattedMessage());
            for (IThrowableProxy cause = event.getThrowableProxy(); cause != null; cause = cause.getCause()) {
                text.append(": ").append(cause.getClassName()).append(": ").append(cause.getMessage());
            }
            String source = event.getLoggerName().startsWith("dev.tocsin") ? "" : event.getLoggerName() + ": ";
            String line = String.format(
                    Locale.ROOT,
                    "%s %-5s %s%s%n",
                    event.getInstant().truncatedTo(ChronoUnit.SECONDS),
                    event.getLevel(),
                    source,
                    Text.printable(text.toString()));
            System.err.writeBytes(line.getBytes(UTF_8));
        }
    }
}
