package io.churnline.testing;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.util.UUID;
import org.testcontainers.containers.GenericContainer;

/** S3Proxy in a container. Compiled only under Maven's testcontainers profile. */
public final class S3Container implements S3Server {
  private static final int PORT = 80;

  private final String secretKey = UUID.randomUUID().toString();
  private final GenericContainer<?> container = new GenericContainer<>("andrewgaul/s3proxy:4.1.0");

  public S3Container() {
    container
        .withEnv("S3PROXY_IDENTITY", accessKey())
        .withEnv("S3PROXY_CREDENTIAL", secretKey)
        .withEnv("S3PROXY_IGNORE_UNKNOWN_HEADERS", "true")
        .withEnv("JCLOUDS_PROVIDER", "filesystem-nio2")
        .withExposedPorts(PORT)
        .withCreateContainerCmdModifier(
            create ->
                create
                    .getHostConfig()
                    .withPortBindings(
                        new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(PORT))))
        .start();
  }

  @Override
  public int port() {
    return container.getMappedPort(PORT);
  }

  @Override
  public String accessKey() {
    return "tests";
  }

  @Override
  public String secretKey() {
    return secretKey;
  }
}
