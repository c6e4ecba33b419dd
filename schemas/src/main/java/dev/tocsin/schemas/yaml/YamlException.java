package dev.tocsin.schemas.yaml;

/** A YAML file that cannot be used. The message starts with the file and line. */
public final class YamlException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    YamlException(String message) {
        super(message);
    }
}
