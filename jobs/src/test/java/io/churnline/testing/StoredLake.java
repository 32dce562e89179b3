package io.churnline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.churnline.cli.Shell;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import io.churnline.testing.DatabaseServer.Engine;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;

/** A copy of one of the folders in src/test/lakes, as if the release had run in the copy. */
public final class StoredLake {
  private static final String SERVICES = "org.postgresql.pgservicefile";

  private StoredLake() {}

  public static Shell copy(String name, Path folder) throws IOException {
    FileUtils.copyDirectory(new File("src/test/lakes", name), folder.toFile());
    Path published = folder.resolve("lake/p/published");
    if (Files.exists(published)) {
      for (File stamp : published.toFile().listFiles()) {
        assertThat(stamp).hasName(nameOf(Files.readString(stamp.toPath())));
        String moved =
            Files.readString(stamp.toPath()).replace("/srv/churnline/" + name, folder.toString());
        Files.delete(stamp.toPath());
        Files.writeString(published.resolve(nameOf(moved)), moved);
      }
    }
    return new Shell(folder);
  }

  /** Loads the copy's dump into a new database, which its URL then leads to. */
  public static TestDatabase serve(Shell copy) {
    TestDatabase database = new TestDatabase(Engine.POSTGRESQL).execute(copy.read("shop.sql"));
    copy.write(
            "services",
            "[shop]\nhost=127.0.0.1\nport=%s\ndbname=%s\n"
                .formatted(database.port(), StringUtils.substringAfterLast(database.url(), "/")))
        .write("p.yaml", copy.read("p.yaml").replace("${SHOP_PASSWORD}", TestDatabase.PASSWORD));
    System.setProperty(SERVICES, copy.path("services").toString());
    return database;
  }

  /** Delivers the files of March 17 and 18. */
  public static void deliverLaterDays(Shell copy) throws IOException {
    FileUtils.copyDirectory(copy.path("later").toFile(), copy.path("in").toFile());
  }

  private static String nameOf(String stamp) {
    return Fingerprint.of(Json.read(stamp, JsonNode.class).get("place").asText()) + ".json";
  }
}
