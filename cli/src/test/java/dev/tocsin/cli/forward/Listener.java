package dev.tocsin.cli.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import javax.net.ServerSocketFactory;

/** A TCP or TLS server on loopback that treats every connection in one way, and then closes it. */
final class Listener implements AutoCloseable {
    final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    final ServerSocket server;

    /** Gives what was received. */
    interface Behaviour {
        String serve(Socket connection) throws IOException, InterruptedException;
    }

    private final Thread thread;

    Listener(ServerSocketFactory factory, Behaviour behaviour) throws IOException {
        server = factory.createServerSocket(0, 8, InetAddress.getLoopbackAddress());
        thread = new Thread(() -> {
            while (!server.isClosed()) {
                try (Socket connection = server.accept()) {
                    received.add(behaviour.serve(connection));
                } catch (IOException | InterruptedException e) {
                    // The sender's view of the failure is what the tests check.
                }
            }
        });
        thread.start();
    }

    Listener(Behaviour behaviour) throws IOException {
        this(ServerSocketFactory.getDefault(), behaviour);
    }

    static String readAll(Socket connection) throws IOException {
        return new String(connection.getInputStream().readAllBytes(), UTF_8);
    }

    String url(String scheme) {
        return scheme + "://127.0.0.1:" + server.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        server.close();
        thread.interrupt();
    }
}
