package io.churnline.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.churnline.support.Storage;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.s3a.impl.AWSClientConfig;

/** A bucket of the tests' S3 store, behind a relay that fails the requests that a plan picks. */
public final class FaultyS3 implements Closeable {
  public enum Fault {
    ERROR_500,
    SLOW_DOWN_503,
    EXPIRED_TOKEN,
    RESET,
    TIMEOUT,
    /** The store does what was asked, and the client never hears of it. */
    LOST_ANSWER,
    CUT_ANSWER
  }

  /** Is asked about each request for one folder. */
  public interface Plan {
    /**
     * @param request such as "GET /bucket/key HTTP/1.1"
     * @return null to let it pass
     */
    Fault faultFor(String request);
  }

  private static final Pattern FOLDER = Pattern.compile("folder-[0-9a-f-]{36}");
  private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *(\\d+)");
  private static final String END_OF_HEAD = "\r\n\r\n";

  private final String bucket = "faulty-" + UUID.randomUUID();
  private final ServerSocket entrance = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
  private final Map<String, Plan> plans = new ConcurrentHashMap<>();
  private final int target = TestS3.server().port();
  private final Configuration conf = Storage.configuration();
  private final FileSystem client;

  public FaultyS3() throws IOException {
    TestS3.createBucket(bucket);
    Relay.inBackground(
        () -> {
          while (true) {
            Socket caller = entrance.accept();
            Relay.inBackground(() -> serve(caller));
          }
        });
    conf.set("fs.s3a.endpoint", "http://127.0.0.1:" + entrance.getLocalPort());
    // Three tries at each request, with next to no wait between them.
    conf.set("fs.s3a.attempts.maximum", "0");
    conf.set("fs.s3a.retry.limit", "2");
    conf.set("fs.s3a.retry.interval", "10ms");
    conf.set("fs.s3a.retry.throttle.limit", "2");
    conf.set("fs.s3a.retry.throttle.interval", "10ms");
    conf.set("fs.s3a.connection.timeout", "2s");
    AWSClientConfig.setMinimumOperationDuration(Duration.ZERO);
    try {
      // Hadoop keeps one client for each bucket, so Spark's tasks get this one too.
      client = FileSystem.get(URI.create("s3a://" + bucket), conf);
    } finally {
      AWSClientConfig.resetMinimumOperationDuration();
    }
  }

  public Configuration configuration() {
    return conf;
  }

  public String newFolder() {
    return "s3a://" + bucket + "/folder-" + UUID.randomUUID();
  }

  public void follow(String folder, Plan plan) {
    plans.put(folder.substring(folder.lastIndexOf('/') + 1), plan);
  }

  public void recover(String folder) {
    follow(folder, request -> null);
  }

  @Override
  public void close() throws IOException {
    try (entrance) {
      client.close();
    }
  }

  private Void serve(Socket caller) throws IOException {
    try (caller;
        Upstream store = new Upstream()) {
      caller.setTcpNoDelay(true);
      InputStream requests = new BufferedInputStream(caller.getInputStream());
      OutputStream out = caller.getOutputStream();
      while (true) {
        String asked = upTo(END_OF_HEAD, requests);
        String head = asked.replaceFirst("(?i)expect: 100-continue\r\n", "");
        if (!head.equals(asked)) {
          out.write(("HTTP/1.1 100 Continue" + END_OF_HEAD).getBytes(ISO_8859_1));
        }
        String request = head + body(head, requests);
        Fault fault = faultFor(request);
        boolean bodiless = head.startsWith("HEAD");
        String answer = "";
        if (fault == null || fault == Fault.LOST_ANSWER || fault == Fault.CUT_ANSWER) {
          InputStream answers = store.send(request);
          answer = upTo(END_OF_HEAD, answers);
          answer += bodiless ? "" : body(answer, answers);
        }
        if (fault != null) {
          fail(fault, caller, answer, bodiless);
          return null;
        }
        out.write(answer.getBytes(ISO_8859_1));
      }
    }
  }

  /** A connection to the store, made anew before the store would close it for being idle. */
  private final class Upstream implements Closeable {
    private Socket socket = new Socket();
    private InputStream answers;
    private Instant lastUsed = Instant.EPOCH;

    InputStream send(String request) throws IOException {
      if (lastUsed.plusSeconds(10).isBefore(Instant.now())) {
        socket.close();
        socket = new Socket(InetAddress.getLoopbackAddress(), target);
        socket.setTcpNoDelay(true);
        answers = new BufferedInputStream(socket.getInputStream());
      }
      lastUsed = Instant.now();
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return answers;
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }

  private Fault faultFor(String request) {
    Matcher folder = FOLDER.matcher(request);
    Plan plan = folder.find() ? plans.get(folder.group()) : null;
    return plan == null ? null : plan.faultFor(request.substring(0, request.indexOf('\r')));
  }

  private static void fail(Fault fault, Socket caller, String answer, boolean bodiless)
      throws IOException {
    String sent =
        switch (fault) {
          case ERROR_500 -> error(500, "InternalError", bodiless);
          case SLOW_DOWN_503 -> error(503, "SlowDown", bodiless);
          case EXPIRED_TOKEN -> error(400, "ExpiredToken", bodiless);
          case CUT_ANSWER ->
              answer.substring(0, (answer.indexOf(END_OF_HEAD) + 4 + answer.length()) / 2);
          case RESET, LOST_ANSWER, TIMEOUT -> "";
        };
    if (fault == Fault.TIMEOUT) {
      caller.getInputStream().transferTo(OutputStream.nullOutputStream());
    }
    caller.setSoLinger(sent.isEmpty(), 0);
    caller.getOutputStream().write(sent.getBytes(ISO_8859_1));
  }

  private static String error(int status, String code, boolean bodiless) {
    String xml = "<Error><Code>" + code + "</Code><Message>Try again.</Message></Error>";
    return "HTTP/1.1 %s %s\r\nConnection: close\r\nContent-Length: %s\r\n\r\n%s"
        .formatted(status, code, xml.length(), bodiless ? "" : xml);
  }

  private static String body(String head, InputStream in) throws IOException {
    if (!head.toLowerCase(Locale.ROOT).contains("transfer-encoding: chunked")) {
      Matcher length = LENGTH.matcher(head);
      return length.find() ? text(in, Integer.parseInt(length.group(1))) : "";
    }
    StringBuilder chunks = new StringBuilder();
    int size;
    do {
      String line = upTo("\r\n", in);
      size = Integer.parseInt(line.strip(), 16);
      chunks.append(line).append(text(in, size + 2));
    } while (size > 0);
    return chunks.toString();
  }

  private static String text(InputStream in, int length) throws IOException {
    return new String(in.readNBytes(length), ISO_8859_1);
  }

  private static String upTo(String end, InputStream in) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int matched = 0; matched < end.length(); ) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      bytes.write(next);
      matched = next == end.charAt(matched) ? matched + 1 : 0;
    }
    return bytes.toString(ISO_8859_1);
  }
}
