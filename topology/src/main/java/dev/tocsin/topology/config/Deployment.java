package dev.tocsin.topology.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How one process of the pipeline runs.
 *
 * @param applicationId the consumer group, and the prefix of the changelog topics
 * @param stateDir the local copy of the state; null for the command's default
 * @param httpPort null for the usual port, or any free one if that is taken
 */
public record Deployment(
        String applicationId,
        @Nullable Path stateDir,
        int threads,
        String httpHost,
        @Nullable Integer httpPort) {
    public Deployment withStateDir(Path directory) {
        return new Deployment(applicationId, directory, threads, httpHost, httpPort);
    }

    public Deployment withHttp(String host, @Nullable Integer port) {
        return new Deployment(applicationId, stateDir, threads, host, port);
    }
}
