package dev.tocsin.it;

import dev.tocsin.schemas.wire.MeasurementEncoder;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A packet rate, sampled each second, with one flood in it: enough for one OPENED and one CLOSED alert. */
final class Flood {
    static final String MONITOR = "name: edge, kind: packet-rate, detector: cusum, topic: @rates";

    /** Whatever could end a field, a line or a message in any format. */
    static final String HOSTILE_KEY = "é|a=b \"c\" act=CLOSED\n9 <162>1 CEF:0|x \033[2J\\";

    record Point(long micros, double rate) {}

    private Flood() {}

    static List<Point> points() {
        Random random = new Random(1);
        return IntStream.range(0, 900)
                .mapToObj(second -> new Point(
                        (1_700_000_000L + second) * 1_000_000,
                        Math.rint((second >= 200 && second < 230 ? 5000 : 1000) + 30 * random.nextGaussian())))
                .toList();
    }

    /** Sends it to the site's pipeline, and waits until the alerts are committed. */
    static void raise(Site site, String key) {
        String topic = site.topic("rates");
        MeasurementEncoder encoder =
                new MeasurementEncoder(site.registryClient(), topic, dev.tocsin.schemas.PacketRate.getClassSchema());
        points().forEach(point -> site.send(topic, key, encoder.encode(point.micros(), point.rate())));
        site.awaitProcessed(topic);
    }
}
