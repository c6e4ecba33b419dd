package dev.tocsin.detectors;

import dev.tocsin.detectors.settings.Setting;
import dev.tocsin.detectors.settings.Settings;
import java.util.List;

/** Turns a budget into a threshold, or a threshold into a budget, with the delay to expect. */
public interface Calibrator {
    /** Every setting that it reads; any other is refused. */
    List<Setting<?>> settings();

    Calibration calibrate(Settings settings, Resources resources);

    /** The trade-off around these settings: delay, or missed attacks, against false alarms. */
    TradeOff tradeOff(Settings settings, Resources resources);
}
