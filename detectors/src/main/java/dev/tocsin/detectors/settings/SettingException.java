package dev.tocsin.detectors.settings;

import dev.tocsin.detectors.InputException;

/** A wrong or missing setting. Whoever read the settings adds the flag, or the file and line. */
public final class SettingException extends InputException {
    private static final long serialVersionUID = 1;

    private final String setting;
    private final String problem;

    public SettingException(String setting, String problem) {
        super(setting + ": " + problem);
        this.setting = setting;
        this.problem = problem;
    }

    public String setting() {
        return setting;
    }

    public String problem() {
        return problem;
    }
}
