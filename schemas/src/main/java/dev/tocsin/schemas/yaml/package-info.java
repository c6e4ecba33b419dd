/** Reads hand-typed YAML strictly, with the file and line in every error. */
@NullMarked
package dev.tocsin.schemas.yaml;

import org.jspecify.annotations.NullMarked;
