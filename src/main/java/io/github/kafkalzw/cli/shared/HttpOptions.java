package io.github.kafkalzw.cli.shared;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a command serves the web page. A mixin. */
public final class HttpOptions {
  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "Serve the web page on this port; 0 takes any free one.")
  private @Nullable Integer port;

  @Option(
      names = "--http-host",
      paramLabel = "ADDRESS",
      description = "The address to serve it on. Default: 127.0.0.1. The page has no login.")
  private String host = "127.0.0.1";

  /** Where to listen, if a port was given. */
  public Optional<InetSocketAddress> address() {
    return Optional.ofNullable(port).map(this::addressWithPort);
  }

  private InetSocketAddress addressWithPort(int number) {
    if (number < 0 || number > 0xFFFF) {
      throw CommandException.wrongCall("--http-port must be from 0 to 65535, not " + number + ".");
    }
    var address = new InetSocketAddress(host, number);
    if (address.isUnresolved()) {
      throw CommandException.wrongCall(
          "--http-host '" + host + "' is not a known host. Give an address of this machine.");
    }
    return address;
  }
}
