package dev.tocsin.cli.forward;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/**
 * Syslog over TCP or TLS. Syslog acknowledges nothing, and a write to a receiver that has just died succeeds. So each batch
 * has a connection of its own, and the close is its receipt: we end our side, and the receiver ends its own once it has
 * read that far. One that dies with data unread resets the connection instead.
 */
final class SyslogStream implements Receiver {
    private final ReceiverUrl address;
    private final SyslogMessages messages;
    private final Framing framing;
    private final SSLContext tls;
    private final Duration timeout;

    SyslogStream(ReceiverUrl address, SyslogMessages messages, Framing framing, SSLContext tls, Duration timeout) {
        this.address = address;
        this.messages = messages;
        this.framing = framing;
        this.tls = tls;
        this.timeout = timeout;
    }

    @Override
    public int batchSize() {
        return 250;
    }

    @Override
    public void send(List<TopicAlert> batch) throws DeliveryException {
        Socket tcp = new Socket();
        // A socket has no time limit for writes, so one deadline for the whole exchange closes it.
        CompletableFuture<Void> done =
                new CompletableFuture<Void>().orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
        Future<?> unused = done.whenComplete((result, late) -> close(tcp));
        String waitingFor = "no answer in time";
        try {
            tcp.connect(address.resolve());
            Socket socket = address.transport().isEncrypted() ? secure(tcp) : tcp;
            waitingFor = "it is not reading, or does not close a connection after its sender has";
            OutputStream out = new BufferedOutputStream(socket.getOutputStream());
            for (TopicAlert entry : batch) {
                framing.write(messages.encode(entry), out);
            }
            out.flush();
            awaitReceipt(socket);
        } catch (IOException e) {
            throw done.isDone() ? DeliveryException.passing(waitingFor) : DeliveryException.of(e);
        } finally {
            done.complete(null);
        }
    }

    private Socket secure(Socket tcp) throws IOException {
        String host = address.host().replace("[", "").replace("]", "");
        SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket(tcp, host, address.port(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    private void awaitReceipt(Socket socket) throws IOException, DeliveryException {
        InputStream in = socket.getInputStream();
        // A proxy with nothing behind it hangs up unasked. A hundredth of the time limit tells that from the receipt.
        socket.setSoTimeout((int) (timeout.toMillis() / 100));
        try {
            requireSilence(in.read());
            throw DeliveryException.passing("it hung up before the end of the alerts");
        } catch (SocketTimeoutException stillListening) {
            socket.setSoTimeout(0);
            socket.shutdownOutput();
            requireSilence(in.read());
        }
    }

    private static void requireSilence(int received) throws DeliveryException {
        if (received >= 0) {
            throw DeliveryException.refusal(
                    "it answered, which syslog never does; check the port, and whether it expects TLS");
        }
    }

    private static void close(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
