package io.github.kafkalzw.testing;

import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** An embedded broker with SASL/PLAIN and ACLs, shared by all tests in this JVM. */
public final class SecuredBroker {
  /** Every user's password, so that a test can look for it in output. */
  public static final String PASSWORD = "s3cret-in-tests";

  private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule";
  private static final int USERS = 200;
  private static SecuredBroker shared;

  private final AtomicInteger usersTaken = new AtomicInteger();
  private final String bootstrapServers;
  private final TestBroker superUser;

  private SecuredBroker() {
    String accounts =
        Stream.concat(Stream.of("admin"), IntStream.range(0, USERS).mapToObj(n -> "user" + n))
            .map(user -> " user_%s=\"%s\"".formatted(user, PASSWORD))
            .collect(Collectors.joining());
    EmbeddedBroker broker =
        EmbeddedBroker.start(
            Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config", login("admin") + accounts + ";",
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                // Only the controller's listener lets an anonymous user in.
                "super.users", "User:admin;User:ANONYMOUS"));
    bootstrapServers = broker.bootstrapServers();
    superUser = new TestBroker(clientConfig("admin"), broker::close);
  }

  public static synchronized SecuredBroker shared() {
    if (shared == null) {
      shared = new SecuredBroker();
      Runtime.getRuntime().addShutdownHook(new Thread(shared.superUser::close));
    }
    return shared;
  }

  /** The broker as a user with every right sees it. */
  public TestBroker superUser() {
    return superUser;
  }

  /** The name of a user who can log in and has no rights yet. */
  public String newUser() {
    return "user" + usersTaken.getAndIncrement();
  }

  /** What a client of that user needs to connect, in a new, modifiable map. */
  public Map<String, Object> clientConfig(String user) {
    return new HashMap<>(
        Map.of(
            "bootstrap.servers",
            bootstrapServers,
            "security.protocol",
            "SASL_PLAINTEXT",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            login(user) + ";"));
  }

  /** Writes {@link #clientConfig} as a properties file in the folder. */
  public Path commandConfig(String user, Path folder) {
    try {
      return Files.write(
          folder.resolve(user + ".properties"),
          clientConfig(user).entrySet().stream()
              .map(e -> e.getKey() + "=" + e.getValue())
              .toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Grants rights on the resource with exactly this name, and waits until they hold. */
  public void allow(String user, ResourceType type, String name, AclOperation... operations) {
    allow(user, new ResourcePattern(type, name, PatternType.LITERAL), operations);
  }

  public void allow(String user, ResourcePattern resources, AclOperation... operations) {
    List<AclBinding> acls =
        Stream.of(operations)
            .map(op -> new AccessControlEntry("User:" + user, "*", op, AclPermissionType.ALLOW))
            .map(entry -> new AclBinding(resources, entry))
            .toList();
    TestBroker.get(superUser.admin().createAcls(acls).all());
    await()
        .atMost(TestBroker.PATIENCE)
        .until(
            () ->
                superUser
                    .admin()
                    .describeAcls(AclBindingFilter.ANY)
                    .values()
                    .get()
                    .containsAll(acls));
  }

  private static String login(String user) {
    return "%s required username=\"%s\" password=\"%s\"".formatted(LOGIN, user, PASSWORD);
  }
}
