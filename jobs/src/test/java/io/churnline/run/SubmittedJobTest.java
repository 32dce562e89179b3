package io.churnline.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.TrainMain;
import io.churnline.cli.Churnline;
import io.churnline.testing.ProductProcess;
import io.churnline.testing.StandInYarn;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SubmittedJobTest {
  @TempDir Path folder;

  @Test
  void onYarnACommandThatNeedsNoSparkStartsItFirst() throws Exception {
    try (ProductProcess driver =
        new ProductProcess(
            folder,
            Map.of("JAVA_TOOL_OPTIONS", StandInYarn.OPTIONS),
            Churnline.class,
            List.of("--version"))) {
      assertThat(driver.expectExit(0)).containsSubsequence(StandInYarn.STARTED, "churnline ");
    }
  }

  @Test
  void aSparkOfAnotherVersionIsRefusedInWords() throws Exception {
    Files.writeString(folder.resolve("spark-version-info.properties"), "version=3.5.6-amzn-2\n");

    try (ProductProcess driver =
        new ProductProcess(
            folder,
            Map.of("JAVA_TOOL_OPTIONS", "-Xbootclasspath/a:."),
            TrainMain.class,
            List.of("p.yaml"))) {
      assertThat(driver.expectExit(2))
          .contains("error: Churnline needs Spark 4.1, and this is Spark 3.5.6-amzn-2.");
    }
  }
}
