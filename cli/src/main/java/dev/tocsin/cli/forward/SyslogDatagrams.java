package dev.tocsin.cli.forward;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.PortUnreachableException;
import java.net.SocketTimeoutException;
import java.util.List;

/** Syslog over UDP, as in RFC 5426. The only failure that it can see is the host saying that nothing listens. */
final class SyslogDatagrams implements Receiver {
    /** How long to listen for that. With the batch size, it also keeps a backlog from overrunning the receiver's buffer. */
    private static final int REFUSAL_MILLIS = 100;

    private final ReceiverUrl address;
    private final SyslogMessages messages;

    SyslogDatagrams(ReceiverUrl address, SyslogMessages messages) {
        this.address = address;
        this.messages = messages;
    }

    @Override
    public int batchSize() {
        return 20;
    }

    @Override
    public void send(List<TopicAlert> batch) throws DeliveryException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(address.resolve());
            for (TopicAlert entry : batch) {
                byte[] message = messages.encode(entry);
                socket.send(new DatagramPacket(message, message.length));
            }
            socket.setSoTimeout(REFUSAL_MILLIS);
            socket.receive(new DatagramPacket(new byte[1], 1));
        } catch (SocketTimeoutException e) {
            // Silence is all that UDP can offer.
        } catch (PortUnreachableException e) {
            throw DeliveryException.passing("nothing listens on that port");
        } catch (IOException e) {
            throw DeliveryException.of(e);
        }
    }
}
