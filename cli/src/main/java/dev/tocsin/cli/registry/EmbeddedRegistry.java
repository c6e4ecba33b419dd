package dev.tocsin.cli.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tocsin.detectors.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A schema registry for one machine. It listens on loopback, asks for no credentials and keeps its schemas in a file. */
public final class EmbeddedRegistry implements AutoCloseable {
    private static final int LARGEST_REQUEST = 1 << 20;

    private final RegistryFile file;
    private final RegistryApi api;
    private final HttpServer server;
    private final URI url;
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "embedded-registry");
        thread.setDaemon(true);
        return thread;
    });

    private EmbeddedRegistry(RegistryFile file, int port) throws IOException {
        this.file = file;
        api = new RegistryApi(new Subjects(file));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port), 0);
        url = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    /**
     * Starts to serve what is stored under a directory, which is created if need be.
     *
     * @param port 0 for any free port
     * @throws InputException if the directory or the port is in use, or the stored file is damaged
     */
    public static EmbeddedRegistry start(Path dir, int port) {
        try {
            RegistryFile file = new RegistryFile(dir);
            try {
                return new EmbeddedRegistry(file, port);
            } catch (IOException | RuntimeException e) {
                file.close();
                throw e;
            }
        } catch (BindException e) {
            throw new InputException(
                    "the embedded registry cannot listen on port " + port + " (" + e.getMessage()
                            + "): choose another with --registry-port",
                    e);
        } catch (IOException e) {
            throw new UncheckedIOException("the embedded registry cannot use " + dir + ": " + e, e);
        }
    }

    public URI url() {
        return url;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
        try {
            threads.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        try {
            file.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            int status = 200;
            JsonNode reply;
            try {
                reply = answer(exchange);
            } catch (ApiException e) {
                status = e.status();
                reply = JsonNodeFactory.instance
                        .objectNode()
                        .put("error_code", e.code())
                        .put("message", e.getMessage());
            }
            byte[] bytes = reply.toString().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    private JsonNode answer(HttpExchange exchange) throws IOException {
        // Loopback keeps out other machines, but not a web page that is open on this one.
        if (exchange.getRequestHeaders().containsKey("Origin")) {
            throw new ApiException(403, "The embedded registry does not serve web pages");
        }
        byte[] body = exchange.getRequestBody().readNBytes(LARGEST_REQUEST + 1);
        if (body.length > LARGEST_REQUEST) {
            throw new ApiException(413, "The request is larger than 1 MiB");
        }
        URI uri = exchange.getRequestURI();
        List<String> path = Arrays.stream(uri.getRawPath().split("/"))
                .filter(segment -> !segment.isEmpty())
                .map(segment -> URLDecoder.decode(segment.replace("+", "%2B"), UTF_8))
                .toList();
        return api.answer(
                exchange.getRequestMethod(),
                path,
                Objects.requireNonNullElse(uri.getQuery(), ""),
                new String(body, UTF_8));
    }
}
