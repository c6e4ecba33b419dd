/** Reads the alert topic, and prints it or forwards it to syslog, Splunk or a webhook. */
@NullMarked
package dev.tocsin.cli.forward;

import org.jspecify.annotations.NullMarked;
